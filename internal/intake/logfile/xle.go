package logfile

import (
	"bytes"
	"encoding/xml"
	"io"
	"regexp"
	"strings"
)

func isXLE(start []byte) bool {
	return bytes.Contains(start[:min(len(start), 2048)], []byte("<Body_xle"))
}

// xle reads Solinst's XML as a table, with a header and a row of units.
type xle struct {
	*text
	decoder       *xml.Decoder
	names, stated []string
	ready         []line
}

func openXLE(path, encoding string) (source, error) {
	t, err := openText(path, encoding)
	if err != nil {
		return nil, err
	}
	x := &xle{text: t, decoder: xml.NewDecoder(t), names: []string{"Date/time"}, stated: []string{""}}
	// It is UTF-8 by now, whatever it declares, and a site's name may hold a bare ampersand.
	x.decoder.Strict, x.decoder.CharsetReader = false, func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return x, nil
}

var xleChannel = regexp.MustCompile(`^Ch\d+_data_header$`)

func (x *xle) next() (line, error) {
	for len(x.ready) == 0 {
		token, err := x.decoder.Token()
		if start, ok := token.(xml.StartElement); ok {
			err = x.read(start)
		}
		if err != nil {
			return line{}, err
		}
	}
	row := x.ready[0]
	x.ready = x.ready[1:]
	return row, nil
}

func (x *xle) read(start xml.StartElement) error {
	var element struct {
		Identification, Unit, Date, Time string
		Milliseconds                     string `xml:"ms"`
		Channels                         []struct {
			XMLName xml.Name
			Value   string `xml:",chardata"`
		} `xml:",any"`
	}
	number, _ := x.decoder.InputPos()
	switch name := start.Name.Local; {
	case xleChannel.MatchString(name):
		err := x.decoder.DecodeElement(&element, &start)
		x.names, x.stated = append(x.names, element.Identification), append(x.stated, element.Unit)
		return err
	case name == "Data":
		x.ready = []line{{number: number, cells: x.names}, {number: number, cells: x.stated}}
	case name == "Log":
		if err := x.decoder.DecodeElement(&element, &start); err != nil {
			return err
		}
		cells := make([]string, len(x.names))
		cells[0] = element.Date + " " + element.Time + fraction(strings.TrimSpace(element.Milliseconds))
		for _, c := range element.Channels {
			if name := c.XMLName.Local; len(name) == 3 && name[:2] == "ch" && name[2] > '0' && int(name[2]-'0') < len(cells) {
				cells[name[2]-'0'] = c.Value
			}
		}
		x.ready = []line{{number: number, cells: cells}}
	}
	return nil
}

// fraction writes milliseconds as they follow the seconds.
func fraction(milliseconds string) string {
	if milliseconds == "" || len(milliseconds) > 3 {
		return ""
	}
	return "." + "00"[len(milliseconds)-1:] + milliseconds
}
