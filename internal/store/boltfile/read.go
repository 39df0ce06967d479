package boltfile

import (
	"encoding/binary"
	"os"
	"slices"
	"strconv"
)

// entry is a sound key and value of a bucket.
type entry struct {
	bucket     *Bucket
	key, value []byte
}

// findings are what a reading of a whole file shows.
type findings struct {
	version int
	damage  error
}

// read visits every sound entry. Its error is a failure to open the file, which is not damage.
func (format Format) read(path string, visit func(entry)) (found findings, err error) {
	file, err := os.Open(path)
	if err != nil {
		return found, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return found, err
	}
	p := &pages{file: file, size: uint64(info.Size())}
	if p.begin() {
		found.version = format.readTree(p, visit)
	}
	if i := slices.IndexFunc(format.Buckets, func(b Bucket) bool { return b.Repeatable }); i >= 0 && p.damage != nil {
		p.strays(func(e element) {
			if b := &format.Buckets[i]; b.takes(e) {
				visit(entry{b, e.key, e.value})
			}
		})
	}
	found.damage = p.damage
	return found, nil
}

func (format Format) readTree(p *pages, visit func(entry)) (version int) {
	var unknown func(element)
	unknown = func(e element) {
		if e.isBucket {
			p.walkBucket(e, unknown)
		}
	}
	present := map[string]bool{}
	p.walk(p.claim(p.head.root), nil, nil, func(bucket element) {
		name := string(bucket.key)
		present[name] = true
		if i := slices.IndexFunc(format.Buckets, func(b Bucket) bool { return b.Name == name }); i >= 0 {
			format.Buckets[i].read(p, bucket, visit)
			return
		}
		p.walkBucket(bucket, func(e element) {
			if unknown(e); name == metaBucket && string(e.key) == versionKey {
				version, _ = strconv.Atoi(string(e.value))
			}
		})
	})
	p.checkFreelist()
	if p.head.transaction <= 1 { // nothing was ever written
		return format.Version
	}
	if version < 1 {
		p.fault("its version is lost")
	}
	for _, b := range format.Buckets {
		if !present[b.Name] && !b.Optional {
			p.fault("its bucket %q is lost", b.Name)
		}
	}
	return version
}

func (b *Bucket) read(p *pages, bucket element, visit func(entry)) {
	var last uint64
	sequence := p.walkBucket(bucket, func(e element) {
		if !b.takes(e) {
			p.fault("an entry of %q cannot be read", b.Name)
			return
		}
		if b.Queue {
			last = binary.BigEndian.Uint64(e.key)
		}
		visit(entry{b, e.key, e.value})
	})
	if last > sequence || sequence > mostEntries {
		p.fault("the numbering of %q is wrong", b.Name)
	}
}

// mostEntries is more than any queue will ever have numbered.
const mostEntries = 1 << 48

func (b *Bucket) takes(e element) bool {
	const longestKey = 1024
	if e.isBucket || len(e.key) > longestKey || (b.Queue && (len(e.key) != 8 || binary.BigEndian.Uint64(e.key) > mostEntries/2)) {
		return false
	}
	return b.Sound == nil || b.Sound(e.value)
}
