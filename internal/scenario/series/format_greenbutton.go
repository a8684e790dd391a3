package series

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Green Button is how North American utilities give out meter data: an Atom feed whose entries
// link to each other. A MeterReading links its IntervalBlocks to the ReadingType that says what
// their numbers are.
//
//	<ReadingType><flowDirection>1</flowDirection><powerOfTenMultiplier>0</powerOfTenMultiplier><uom>72</uom>
//	<IntervalBlock><IntervalReading>
//	<timePeriod><duration>3600</duration><start>1738652400</start></timePeriod><value>386</value>

// The codes of the ESPI standard. Other units are those of gas, water or reactive power.
var (
	greenButtonUnits = map[string]string{"72": "Wh", "38": "W"}
	greenButtonFlows = map[string]string{"1": "import", "19": "export", "4": "net"}
)

// greenButtonGas is the commodity code of natural gas, which may come in Wh too.
const greenButtonGas = "7"

// greenButtonPerInterval is the accumulation code of energy per interval.
const greenButtonPerInterval = "4"

func isGreenButton(root *element) bool {
	return root.name == "feed"
}

// greenButtonFeed finds the ReadingType of each block.
type greenButtonFeed struct {
	types       []*element
	typesByLink map[string]*element
	// readingsByLink holds each MeterReading's entry under its own link and its related ones.
	readingsByLink map[string]*element
	usagePoints    int
}

func readGreenButton(t *table, root *element) error {
	t.layout.name = "Green Button"
	entries := root.all("entry")
	feed := indexGreenButton(entries)

	var latestType *element
	for _, entry := range entries {
		latestType = cmp.Or(entry.child("content", "ReadingType"), latestType)
		blocks := entry.child("content").all("IntervalBlock")
		if len(blocks) == 0 {
			continue
		}
		readingType := feed.typeOf(entry)
		if readingType == nil && latestType != nil {
			readingType = latestType
			t.doubts.add(entry.line, "no link says what some readings measure, so the ReadingType before them is taken")
		}
		if readingType == nil {
			return t.errorf(entry.line, "no ReadingType says what these readings measure")
		}
		for _, block := range blocks {
			if err := readGreenButtonBlock(t, block, readingType, feed.usagePointOf(entry)); err != nil {
				return err
			}
		}
	}
	return nil
}

func indexGreenButton(entries []*element) *greenButtonFeed {
	feed := &greenButtonFeed{typesByLink: map[string]*element{}, readingsByLink: map[string]*element{}}
	for _, entry := range entries {
		readingType := entry.child("content", "ReadingType")
		if readingType != nil {
			feed.types = append(feed.types, readingType)
			for _, link := range linksOf(entry, "self") {
				feed.typesByLink[link] = readingType
			}
		}
		if entry.child("content", "MeterReading") != nil {
			for _, link := range append(linksOf(entry, "self"), linksOf(entry, "related")...) {
				feed.readingsByLink[link] = entry
			}
		}
		// Kind 0 is electricity.
		if entry.textAt("content", "UsagePoint", "ServiceCategory", "kind") == "0" {
			feed.usagePoints++
		}
	}
	return feed
}

// maxLinks is several times what an entry of the standard has.
const maxLinks = 20

func linksOf(entry *element, relation string) []string {
	var links []string
	for _, link := range entry.children[:min(len(entry.children), maxLinks)] {
		if link.name == "link" && link.attribute("rel") == relation {
			links = append(links, strings.TrimSuffix(link.attribute("href"), "/"))
		}
	}
	return links
}

// typeOf gives nil if the links do not tell.
func (f *greenButtonFeed) typeOf(blockEntry *element) *element {
	if len(f.types) == 1 {
		return f.types[0]
	}
	for _, link := range append(linksOf(blockEntry, "up"), linksOf(blockEntry, "self")...) {
		owner, _, _ := strings.Cut(link, "/IntervalBlock")
		reading := cmp.Or(f.readingsByLink[link], f.readingsByLink[owner])
		if reading == nil {
			continue
		}
		for _, related := range linksOf(reading, "related") {
			if readingType, ok := f.typesByLink[related]; ok {
				return readingType
			}
		}
	}
	return nil
}

// usagePointOf names a block's meter, if the feed has several.
func (f *greenButtonFeed) usagePointOf(blockEntry *element) string {
	links := append(linksOf(blockEntry, "self"), linksOf(blockEntry, "up")...)
	if f.usagePoints < 2 || len(links) == 0 {
		return ""
	}
	_, rest, _ := strings.Cut(links[0], "UsagePoint/")
	name, _, _ := strings.Cut(rest, "/")
	return input.Clip(name)
}

func readGreenButtonBlock(t *table, block, readingType *element, usagePoint string) error {
	unitName, isElectric := greenButtonUnits[readingType.textAt("uom")]
	if !isElectric || readingType.textAt("commodity") == greenButtonGas {
		return nil
	}
	multiplier := cmp.Or(readingType.textAt("powerOfTenMultiplier"), "0")
	exponent, err := strconv.ParseInt(multiplier, 10, 8)
	if err != nil {
		return t.errorf(readingType.line, "%q is no power of ten", input.Clip(multiplier))
	}
	if readingType.textAt("accumulationBehaviour") != greenButtonPerInterval {
		t.layout.neverCounts = false
	}

	flow := readingType.textAt("flowDirection")
	name := usagePoint + " " + cmp.Or(greenButtonFlows[flow], input.Clip("flow "+flow))
	if unitName == "W" {
		name += " power"
	}
	usualSeconds := readingType.textAt("intervalLength")
	for _, reading := range block.all("IntervalReading") {
		value := record{line: reading.line, series: strings.TrimSpace(name), unit: unitName}
		if reading.textAt("value") != "" {
			value.value = fmt.Sprintf("%se%d", reading.textAt("value"), exponent)
		}

		start, startErr := strconv.ParseInt(reading.textAt("timePeriod", "start"), 10, 40)
		seconds, lengthErr := strconv.ParseInt(cmp.Or(reading.textAt("timePeriod", "duration"), usualSeconds), 10, 32)
		if startErr != nil || lengthErr != nil {
			return t.errorf(reading.line, "the reading needs a start and a duration, in whole seconds")
		}
		if err := t.addRecord(value, time.Unix(start, 0).UTC(), time.Duration(seconds)*time.Second); err != nil {
			return err
		}
	}
	return nil
}
