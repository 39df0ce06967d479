package boltfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"math"
	"os"
)

// The layout of a bbolt file, version 2. bbolt trusts a file and maps it, so that damage ends the
// process; this reader trusts nothing and maps nothing.
const (
	magic                                 = 0xED0CDAED
	headerSize, elementSize, bucketHeader = 16, 16, 16
	branchPage, leafPage, freelistPage    = 0x01, 0x02, 0x10
	noFreelist                            = math.MaxUint64
)

var native = binary.NativeEndian

// pages reads what it can of a file, and remembers the first thing wrong with it.
type pages struct {
	file           *os.File
	size, pageSize uint64
	head           head
	seen           map[uint64]bool
	damage         error
}

// head is one of the two pages that say where the tree begins.
type head struct{ pageSize, root, freelist, pages, transaction uint64 }

// element is a key of a page. In a branch it has a child, and in a leaf a value.
type element struct {
	key, value []byte
	child      uint64
	isBucket   bool
}

func (p *pages) fault(format string, args ...any) {
	if p.damage == nil {
		p.damage = fmt.Errorf(format, args...)
	}
}

// bytesAt returns fewer than asked for where the file ends or the disk fails.
func (p *pages) bytesAt(offset, length uint64) []byte {
	data := make([]byte, min(length, p.size-min(offset, p.size)))
	n, _ := p.file.ReadAt(data, int64(offset))
	return data[:n]
}

func (p *pages) headAt(offset uint64) (head, bool) {
	data := p.bytesAt(offset+headerSize, 64)
	if len(data) < 64 || native.Uint32(data) != magic {
		return head{}, false
	}
	sum := fnv.New64a()
	_, _ = sum.Write(data[:56])
	h := head{uint64(native.Uint32(data[8:])), native.Uint64(data[16:]), native.Uint64(data[32:]), native.Uint64(data[40:]), native.Uint64(data[48:])}
	return h, sum.Sum64() == native.Uint64(data[56:]) && h.pageSize >= 1024
}

// begin finds the later head. bbolt would make do with the other, and lose a write unnoticed.
func (p *pages) begin() (found bool) {
	p.pageSize, p.seen = uint64(os.Getpagesize()), map[uint64]bool{}
	first, hasFirst := p.headAt(0)
	if hasFirst {
		p.head, p.pageSize = first, first.pageSize
	}
	second, hasSecond := p.headAt(p.pageSize)
	if hasSecond && second.transaction >= p.head.transaction {
		p.head = second
	}
	switch {
	case !hasFirst || !hasSecond:
		p.fault("its first pages are not those of a database")
	case p.head.pages > p.size/p.pageSize:
		p.fault("it is cut short")
	}
	return hasFirst || hasSecond
}

// page returns a page with those that it overflows into, or nil.
func (p *pages) page(id uint64) []byte {
	if id >= (p.size+p.pageSize-1)/p.pageSize {
		return nil
	}
	header := p.bytesAt(id*p.pageSize, headerSize)
	if len(header) < headerSize || native.Uint64(header) != id {
		return nil
	}
	return p.bytesAt(id*p.pageSize, (1+uint64(native.Uint32(header[12:])))*p.pageSize)
}

// claim is page, for one that the tree points to.
func (p *pages) claim(id uint64) []byte {
	page := p.page(id)
	if page == nil || id < 2 || p.seen[id] {
		p.fault("page %d is not where it belongs", id)
		return nil
	}
	p.seen[id] = true
	last := id + uint64(native.Uint32(page[12:]))
	if last >= p.head.pages || uint64(len(page)) < (1+last-id)*p.pageSize {
		p.fault("page %d runs past the end", id)
		return page
	}
	for next := id + 1; next <= last; next++ {
		if p.seen[next] {
			p.fault("page %d runs into another", id)
			break
		}
		p.seen[next] = true
	}
	return page
}

func kindOf(page []byte) uint16 {
	if len(page) < headerSize {
		return 0
	}
	return native.Uint16(page[8:])
}

// elements returns those that lie within a page. bbolt packs them with no gap.
func (p *pages) elements(page []byte) (found []element) {
	kind := kindOf(page)
	if kind != branchPage && kind != leafPage {
		p.fault("a page is of no known kind")
		return nil
	}
	count, size := uint64(native.Uint16(page[10:])), uint64(len(page))
	next := headerSize + count*elementSize
	for i := range count {
		at := headerSize + i*elementSize
		if at+elementSize > size {
			p.fault("a page lists more than it holds")
			break
		}
		field := func(n uint64) uint64 { return uint64(native.Uint32(page[at+4*n:])) }
		e, start, keySize, valueSize := element{child: native.Uint64(page[at+8:])}, at+field(0), field(1), uint64(0)
		if kind == leafPage {
			e, start, keySize, valueSize = element{isBucket: field(0)&1 != 0}, at+field(1), field(2), field(3)
		}
		if start != next {
			p.fault("an entry is out of place")
		}
		if next = start + keySize + valueSize; keySize == 0 || next > size {
			p.fault("an entry lies outside its page")
			continue
		}
		e.key, e.value = page[start:start+keySize], page[start+keySize:next]
		found = append(found, e)
	}
	return found
}

// walk visits the leaves under a page, whose keys must begin with first and stay under limit.
func (p *pages) walk(page, first, limit []byte, visit func(element)) {
	elements := p.elements(page)
	if len(elements) == 0 && (first != nil || kindOf(page) == branchPage) {
		p.fault("a page is empty")
	}
	for i, e := range elements {
		next := limit
		if i+1 < len(elements) {
			next = elements[i+1].key
		}
		if (i == 0 && first != nil && !bytes.Equal(e.key, first)) || (next != nil && bytes.Compare(e.key, next) >= 0) {
			p.fault("its keys are out of order")
		}
		if kindOf(page) == branchPage {
			p.walk(p.claim(e.child), e.key, next, visit)
		} else {
			visit(e)
		}
	}
}

// walkBucket visits a bucket's entries, and returns its sequence number.
func (p *pages) walkBucket(bucket element, visit func(element)) (sequence uint64) {
	if !bucket.isBucket || len(bucket.value) < bucketHeader {
		p.fault("a bucket is not one")
		return 0
	}
	page := bucket.value[bucketHeader:] // a small bucket lies within its parent
	if root := native.Uint64(bucket.value); root != 0 {
		page = p.claim(root)
	} else if kindOf(page) != leafPage || (len(page) > headerSize && native.Uint16(page[10:]) == 0) {
		p.fault("a bucket has lost its entries")
	}
	p.walk(page, nil, nil, visit)
	return native.Uint64(bucket.value[8:])
}

// checkFreelist comes after the walk. Only other tools, and bbolt as it creates a file, write one.
func (p *pages) checkFreelist() {
	if p.head.freelist == noFreelist {
		return
	}
	page := p.claim(p.head.freelist)
	if kindOf(page) != freelistPage || len(page) < headerSize+8 {
		p.fault("its list of free pages is lost")
		return
	}
	count, ids := uint64(native.Uint16(page[10:])), page[headerSize:]
	if count == math.MaxUint16 {
		count, ids = native.Uint64(ids), ids[8:]
	}
	for ; count > 0 && len(ids) >= 8; count, ids = count-1, ids[8:] {
		id := native.Uint64(ids)
		if id < 2 || id >= p.head.pages || p.seen[id] {
			break
		}
		p.seen[id] = true
	}
	if count > 0 {
		p.fault("its list of free pages is wrong")
	}
}

// strays visits the leaves that the walk did not reach.
func (p *pages) strays(visit func(element)) {
	for id := uint64(2); id*p.pageSize < p.size; id++ {
		if p.seen[id] {
			continue
		}
		if page := p.page(id); kindOf(page) == leafPage {
			for _, e := range p.elements(page) {
				visit(e)
			}
		}
	}
}
