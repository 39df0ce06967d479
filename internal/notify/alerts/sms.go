package alerts

import (
	"strings"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"
)

// One message holds 160 characters of the GSM 03.38 alphabet, in which those of its extension count twice, or 70 of any other.
const (
	gsmAlphabet  = "@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
	gsmExtension = "^{}\\[~]|€"
)

var plainMarks = strings.NewReplacer("‘", "'", "’", "'", "“", `"`, "”", `"`, "–", "-", "—", "-", "−", "-", "×", "x", "°", " deg", "ł", "l", "Ł", "L", "ı", "i", "đ", "d")

// toGSM drops the accents and symbols that would cost the message over half of its room. Other scripts stay.
func toGSM(text string) string {
	var out strings.Builder
	for _, r := range plainMarks.Replace(norm.NFC.String(oneLine(text))) {
		bare := []rune(norm.NFKD.String(string(r)))[0]
		switch {
		case strings.ContainsRune(gsmAlphabet+gsmExtension, r):
			out.WriteRune(r)
		case strings.ContainsRune(gsmAlphabet, bare):
			out.WriteRune(bare)
		case unicode.IsLetter(r) || unicode.IsMark(r):
			out.WriteRune(r)
		default:
			out.WriteByte(' ')
		}
	}
	return strings.Join(strings.Fields(out.String()), " ")
}

func fitsOneMessage(text string) bool {
	size := 0
	for _, r := range text {
		switch size++; {
		case strings.ContainsRune(gsmExtension, r):
			size++
		case !strings.ContainsRune(gsmAlphabet, r):
			return len(utf16.Encode([]rune(text))) <= 70
		}
	}
	return size <= 160
}

// shortMessage has the slope, the state and the action first. The link comes last, if it leaves the action
// room enough, and the cause fills what is left.
func shortMessage(a Alert) string {
	const leastAction = 50
	head, action := toGSM(a.titleOf(clip(a.name(), 45)))+". ", toGSM(a.Action)
	if a.Reason == Escalated { // every letter counts
		head = clip(a.name(), 45) + " is " + string(a.State) + ", unanswered. "
	}
	tail := " " + a.AcknowledgeURL
	if a.AcknowledgeURL == "" || !fitsOneMessage(head+clip(action, leastAction)+"..."+tail) {
		tail = ""
	}
	if whole := head + strings.TrimSpace(action+" "+toGSM(a.Message)); fitsOneMessage(whole + tail) {
		return whole + tail
	} else if action != "" && fitsOneMessage(head+action+tail) {
		return head + action + tail
	} else if action == "" {
		action = toGSM(a.Message)
	}
	text := []rune(clip(head+action, 160))
	for len(text) > 0 && !fitsOneMessage(string(text)+"..."+tail) {
		text = text[:len(text)-1]
	}
	// Half a word, or half a number, can mislead.
	cut := string(text)
	if i := strings.LastIndex(cut, " "); i > len(head) {
		cut = cut[:i]
	}
	return cut + "..." + tail
}
