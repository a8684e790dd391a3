package browsertest

import "strings"

// HostileNames are names that a scenario accepts, and that break a careless page. Those that are markup try to write to
// the console, which the browser reports, and to make an element of the class "injected".
var HostileNames = []string{
	`</script><script class="injected">console.error("ran")</script>`,
	`<img class="injected" src=x onerror="console.error('ran')">`,
	`" class="injected" onfocus='console.error("ran")' &amp; {{.}} ${1}`,
	strings.Repeat("W", 200),
	"\u202eבית الشمس 12",
	"🏠👩‍👩‍👧 Zoë",
	"__proto__",
}

// leastTextPx is the height of the smallest letters that count as legible.
const leastTextPx = 10.5

// findFlaws lists what is wrong with the page as it stands. A text in an SVG is as large as its drawing is scaled.
const findFlaws = `
	const flaws = new Set();
	if (document.documentElement.scrollWidth > %s) {
		flaws.add("it scrolls sideways, to " + document.documentElement.scrollWidth + " px");
	}
	if (document.querySelector(".injected")) {
		flaws.add("a name has become markup");
	}

	const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
	while (texts.nextNode()) {
		const text = texts.currentNode.data.trim();
		const element = texts.currentNode.parentElement;
		if (text === "" || element.getClientRects().length === 0) {
			continue;
		}
		const matrix = element.getScreenCTM?.();
		const px = parseFloat(getComputedStyle(element).fontSize) * (matrix ? Math.hypot(matrix.a, matrix.b) : 1);
		if (px < %s) {
			flaws.add("it has text of " + px.toFixed(1) + " px");
		}
		if (/\b(NaN|undefined|Infinity)\b/.test(text)) {
			flaws.add("it says " + text);
		}
	}

	for (const figure of document.querySelectorAll("figure")) {
		if (!figure.querySelector("svg path, .plot p")) {
			flaws.add("nothing is drawn under " + figure.querySelector("figcaption").textContent);
		}
	}
	[...flaws]`

// WantSoundPage checks that the page fits the screen, that its text is legible and has no NaN, that its figures are
// drawn, and that none of HostileNames has become markup.
func (b *Browser) WantSoundPage() {
	b.t.Helper()
	for _, flaw := range Evaluate[[]string](b, findFlaws, b.screen.Width, leastTextPx) {
		b.t.Errorf("%.40s on a %s: %s", b.Text("h1"), b.screen.Name, flaw)
	}
}

// Readout is the box with the numbers under the pointer.
type Readout struct {
	Heading string `json:"heading"`
	// Values has the text beside each line's name.
	Values map[string]string `json:"values"`
}

// Readout is empty if the page shows none. One that is not wholly on the screen fails the test.
func (b *Browser) Readout() Readout {
	b.t.Helper()
	const isCutOff = `
		const box = document.querySelector(".readout")?.getBoundingClientRect();
		box !== undefined && (box.left < 0 || box.right > innerWidth || box.top < 0 || box.bottom > innerHeight)`
	if Evaluate[bool](b, isCutOff) {
		b.t.Errorf("on a %s, the numbers of %q are cut off", b.screen.Name, b.Text(".readout strong"))
	}

	readout := Readout{Heading: b.Text(".readout strong"), Values: map[string]string{}}
	values := b.Texts(".readout b")
	for i, name := range b.Texts(".readout bdi") {
		readout.Values[name] = values[i]
	}
	return readout
}
