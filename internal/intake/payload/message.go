package payload

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/slopewatch/slopewatch/sensors"
)

// Message is one MQTT payload. It is parsed once however many sensors share it, so that reading it
// costs in proportion to its size. It is not safe for concurrent use.
type Message struct {
	bytes []byte
	text  string
	root  *node
	// senML is set by the first sensor that reads the message as that.
	senML []senMLInstant
	// lines is the same for line protocol.
	lines *node
}

// NewMessage parses nothing yet.
func NewMessage(payload []byte) *Message { return &Message{bytes: payload} }

func (m *Message) trimmed() string {
	if m.text == "" {
		m.text = string(bytes.Trim(bytes.TrimPrefix(m.bytes, []byte("\uFEFF")), " \t\r\n\x00"))
	}
	return m.text
}

// bareFailure matches the NAN and INF that loggers write with no quotes, which JSON forbids.
var bareFailure = regexp.MustCompile(`([:,\[]\s*)([+-]?(?i:nan|inf(?:inity)?))\b`)

func (m *Message) json() (*node, error) {
	if m.root == nil {
		text := m.trimmed()
		if m.root = (&node{}); gjson.Valid(text) {
			m.root.Result = gjson.Parse(text)
		} else if text = bareFailure.ReplaceAllString(text, `$1"$2"`); gjson.Valid(text) {
			m.root.Result = gjson.Parse(text)
		}
	}
	if !m.root.Exists() {
		if points, err := m.points(); err == nil && len(points.items) > 0 {
			return nil, sensors.Refuse(sensors.Unreadable, "the message is line protocol; set the sensor's source.format to LineProtocol")
		}
		return nil, sensors.Refuse(sensors.Unreadable, "the message is not JSON: %s", excerpt(m.text))
	}
	return m.root, nil
}

// node is a JSON value whose members are indexed when first asked for.
type node struct {
	gjson.Result
	opened  bool
	items   []node
	members map[string]*node
}

// absent is never changed, since it has nothing to open.
var absent = &node{opened: true}

func (n *node) open() *node {
	if n.opened || n.Type != gjson.JSON {
		return n
	}
	if n.opened = true; !n.IsArray() {
		n.members = map[string]*node{}
	}
	n.ForEach(func(key, value gjson.Result) bool {
		if n.members == nil {
			n.items = append(n.items, node{Result: value})
		} else if n.members[key.Str] == nil {
			n.members[key.Str] = &node{Result: value}
		}
		return true
	})
	return n
}

func (n *node) child(key string) *node {
	if member := n.open().members[key]; member != nil {
		return member
	}
	if len(n.items) > 0 {
		if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(n.items) {
			return &n.items[i]
		}
	}
	return absent
}

// find follows a path such as "data.levels[0]". A key that itself holds a dot or a bracket is
// tried first.
func (n *node) find(path string) *node {
	path = strings.TrimPrefix(path, "$.")
	if whole := n.child(path); whole.Exists() {
		return whole
	}
	for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' || r == '[' || r == ']' }) {
		n = n.child(strings.Trim(step, `"'`))
	}
	return n
}
