// Package textfile reads text in the encodings that editors, spreadsheets and loggers save it in.
package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// NewReader returns r as UTF-8 with no byte-order mark. UTF-16 is known by its mark or its zero
// bytes. Any other byte that is not UTF-8 is read in the named code page, by default Windows-1252.
func NewReader(r io.Reader, codePage string) (io.Reader, error) {
	buffered := bufio.NewReaderSize(r, 64<<10)
	start, _ := buffered.Peek(512)
	var wide encoding.Encoding
	switch even, odd := zeros(start); {
	case bytes.HasPrefix(start, []byte{0xEF, 0xBB, 0xBF}):
		_, _ = buffered.Discard(3)
	case bytes.HasPrefix(start, []byte{0xFF, 0xFE, 0, 0}), bytes.HasPrefix(start, []byte{0, 0, 0xFE, 0xFF}):
		wide = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(start, []byte{0xFF, 0xFE}), bytes.HasPrefix(start, []byte{0xFE, 0xFF}), odd > len(start)/4 && even < odd/4:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case even > len(start)/4 && odd < even/4:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case codePage != "":
		var err error
		if wide, err = htmlindex.Get(codePage); err != nil {
			return nil, fmt.Errorf("unknown encoding %q; try windows-1250, windows-1251, windows-1252 or shift_jis", codePage)
		}
	}
	if wide != nil {
		return transform.NewReader(buffered, wide.NewDecoder()), nil
	}
	return transform.NewReader(buffered, lenient{}), nil
}

func zeros(data []byte) (even, odd int) {
	for i, b := range data {
		if b == 0 {
			even, odd = even+1-i%2, odd+i%2
		}
	}
	return even, odd
}

// lenient passes UTF-8 through, and reads each byte that is not as Windows-1252.
type lenient struct{ transform.NopResetter }

func (lenient) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if len(src) <= len(dst) && utf8.Valid(src) {
		return copy(dst, src), len(src), nil
	}
	for read < len(src) {
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(src[read])
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written, read = written+utf8.EncodeRune(dst[written:], r), read+size
	}
	return written, read, nil
}

// ReadAll returns the whole text with Unix line ends, and refuses more than limit bytes.
func ReadAll(r io.Reader, limit int) ([]byte, error) {
	text, err := NewReader(r, "")
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(text, int64(limit)+1))
	if len(data) > limit {
		return nil, fmt.Errorf("is larger than the limit of %d MB", limit>>20)
	}
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(bytes.TrimRight(data, "\x1a"), []byte("\r"), []byte("\n")), err
}
