package browsertest

import (
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// Box is where an element is in the window, in CSS pixels.
type Box struct {
	Left   float64 `json:"left"`
	Top    float64 `json:"top"`
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
}

// at is the point at half the box's height, and at a share of its width.
func (box Box) at(share float64) (x, y float64) {
	return box.Left + share*box.Width, box.Top + box.Height/2
}

// Reveal scrolls to the first element that a CSS selector matches, unless it is in sight.
func (b *Browser) Reveal(selector string) Box {
	b.t.Helper()
	const script = `
		const selector = %s;
		const element = document.querySelector(selector);
		const before = element.getBoundingClientRect();
		const isCovered = !element.closest("#zoom") && before.top < innerHeight / 4;
		if (isCovered || before.bottom > innerHeight) {
			element.scrollIntoView({block: "center"});
		}
		// A live page may have replaced the element by the next frame.
		const measure = () => document.querySelector(selector).getBoundingClientRect().toJSON();
		new Promise(requestAnimationFrame).then(measure)`
	return Evaluate[Box](b, script, selector)
}

// Press clicks an element, or taps it on a touch screen.
func (b *Browser) Press(selector string) {
	b.t.Helper()
	const middle = 0.5
	b.PressAt(selector, middle)
}

// PressAt is Press at a share of the element's width.
func (b *Browser) PressAt(selector string, share float64) {
	b.t.Helper()
	x, y := b.Reveal(selector).at(share)
	if b.screen.IsTouch {
		b.do(chromedp.TapXY(x, y))
	} else {
		b.do(chromedp.MouseClickXY(x, y))
	}
	b.nextFrame()
}

// PointAt moves the mouse to a share of an element's width, or taps there on a touch screen.
func (b *Browser) PointAt(selector string, share float64) {
	b.t.Helper()
	if b.screen.IsTouch {
		b.PressAt(selector, share)
		return
	}
	x, y := b.Reveal(selector).at(share)
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
	b.nextFrame()
}

// Drag moves the mouse with its button down, from one share of an element's width to another.
func (b *Browser) Drag(selector string, from, to float64) {
	b.t.Helper()
	const moves = 3
	box := b.Reveal(selector)
	fromX, y := box.at(from)
	toX, _ := box.at(to)
	b.do(chromedp.DragAndDropXY(fromX, y, toX, y, moves))
	b.nextFrame()
}

// Type gives an element the focus, and presses keys. Package kb of chromedp names those that are not letters.
func (b *Browser) Type(selector, keys string) {
	b.t.Helper()
	Evaluate[bool](b, `document.querySelector(%s).focus(); true`, selector)
	b.do(chromedp.KeyEvent(keys))
	b.nextFrame()
}

// Choose picks an option of a menu by its position. The list that a menu opens is not part of the page, so it cannot
// be clicked.
func (b *Browser) Choose(selector string, option int) {
	b.t.Helper()
	const script = `
		const menu = document.querySelector(%s);
		menu.selectedIndex = %s;
		menu.dispatchEvent(new Event("change", {bubbles: true}))`
	Evaluate[bool](b, script, selector, option)
}

// nextFrame waits until the page has dealt with the input so far.
func (b *Browser) nextFrame() {
	b.t.Helper()
	Evaluate[bool](b, `new Promise(requestAnimationFrame).then(() => true)`)
}
