package scenario

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/sharing"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

const (
	// keySumTolerance lets keys be rounded, as six times 0.1667 are. They are then scaled to add up to 1.
	keySumTolerance = 0.001
	// maxNamesInMessage keeps a message about many members short.
	maxNamesInMessage = 5
)

var sharingKeys = shape{
	choiceField("rule", "How each slot's exports are shared out; by default pro_rata", sharing.Rules...).optional(),
	customField("keys", "Each member's share, such as 0.25 or 25%, by its name; not used by pro_rata",
		jsonSchema{"type": "object", "additionalProperties": textSchema()}).optional(),
	seriesField("price_per_kwh", signedPayment, "Paid by the receiver to the producer").withDefault(0),
	seriesField("fee_per_kwh", signedPayment, "Paid by the receiver for the use of the grid").withDefault(0),
}

var supplierKeys = shape{
	seriesField("import_per_kwh", signedPayment, "Price of the member's imports; by default the tariff's").optional(),
	seriesField("export_per_kwh", signedPayment, "Price of its exports; by default the tariff's").optional(),
}

// keyField is what a message calls one member's key.
var keyField = numberField("a key", share, "")

// readSupplier is nil for a member that names none, unless the billing rule gives everybody one.
func (b *builder) readSupplier(member object) *sharing.Supplier {
	if !member.has("supplier") && b.out.Billing != Keys {
		return nil
	}
	defer b.readOnlyMembersDays()()

	o := member.child("supplier")
	supplier := b.out.Tariff.AsSupplier()
	if o.has("import_per_kwh") {
		supplier.ImportPerKWh = b.series(o, "import_per_kwh", series.Price).at
	}
	if o.has("export_per_kwh") {
		supplier.ExportPerKWh = b.series(o, "export_per_kwh", series.Price).at
	}
	return supplier
}

// AsSupplier is the tariff's import and export prices, for a member that has none of its own.
func (t Tariff) AsSupplier() *sharing.Supplier {
	return &sharing.Supplier{ImportPerKWh: lookupBySlot(t.Import).at, ExportPerKWh: lookupBySlot(t.Export).at}
}

// checkSharingIsMeant holds the keys billing and sharing against each other.
func (b *builder) checkSharingIsMeant(top object) {
	switch {
	case b.out.Billing == Keys:
		b.refuseChain(top.nodeOf("billing"), "the contracts cannot bill by billing: keys, where each member keeps "+
			"its own supplier")
	case top.has("sharing") && top.has("billing"):
		b.warnAt(top.nodeOf("sharing"), "sharing has no effect under billing: %s", b.out.Billing)
	default:
		top.refuse("needs billing: keys", "sharing")
	}
}

// readSharing comes after the members, whom the keys name.
func (b *builder) readSharing(top object) {
	if b.failed() || b.out.Billing != Keys {
		return
	}
	b.checkNoJointCharges(top.child("tariff"))

	o := top.child("sharing")
	rule := cmp.Or(sharing.Rule(o.text("rule")), sharing.ProRata)
	b.out.Sharing = &sharing.Agreement{
		Rule:        rule,
		PricePerKWh: b.series(o, "price_per_kwh", series.Price).at,
		FeePerKWh:   b.series(o, "fee_per_kwh", series.Price).at,
	}

	switch {
	case o.has("keys"):
		b.readKeys(o, rule)
	case rule != sharing.ProRata:
		o.fail("the rule %s needs keys, such as keys: {anna: 0.6, ben: 0.4}", rule)
	}
}

// checkNoJointCharges refuses prices on the community's total, which has no meter when members keep their suppliers.
func (b *builder) checkNoJointCharges(o object) {
	const why = "%s needs one contract for the whole community, and under billing: keys each member has its own; %s"
	tariff := b.out.Tariff
	switch {
	case slices.Max(tariff.Quadratic) != 0:
		o.failKey("quadratic_per_kw2h", why, "a quadratic price", "leave it out")
	case tariff.PeakPerKW != 0:
		o.failKey("peak_per_kw", why, "peak_per_kw", "give members the term demand_charge instead")
	case tariff.Local != 0:
		o.failKey("local_per_kwh", why, "local_per_kwh", "use sharing's price_per_kwh instead")
	}
}

func (b *builder) readKeys(o object, rule sharing.Rule) {
	n := o.values["keys"]
	if n.Kind != yaml.MappingNode {
		o.failAt(n, "keys must give a share for each name, such as {anna: 0.6, ben: 0.4}, not %s", describe(n))
		return
	}

	keys := map[string]float64{}
	sum := 0.0
	for i := 0; i < len(n.Content) && !b.failed(); i += 2 {
		name := resolve(n.Content[i])
		if _, isMember := b.memberLines[name.Value]; !isMember {
			_, err := b.out.Member(name.Value)
			o.failAt(name, "keys: %v", err)
		}
		if _, isTaken := keys[name.Value]; isTaken {
			o.failAt(name, "keys: %q is given twice", input.Clip(name.Value))
		}
		keys[name.Value] = readKey(o, resolve(n.Content[i+1]))
		sum += keys[name.Value]
	}
	if sum > 1+keySumTolerance {
		o.failAt(n, "the keys add up to %s, and can add up to 1 at most", formatNumber(sum))
	}

	var keyless []string
	for i := range b.out.Members {
		member := &b.out.Members[i]
		key, hasKey := keys[member.Name]
		member.Key = key / max(1, sum)
		if !hasKey {
			keyless = append(keyless, member.Name)
		}
	}
	if rule != sharing.ProRata {
		b.warnOfLostShares(n, keyless, sum)
	}
}

// readKey takes a share or a percentage.
func readKey(o object, n *yaml.Node) float64 {
	const percent = 100
	text, isPercentage := strings.CutSuffix(n.Value, "%")
	number, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	switch {
	case err == nil && isPercentage:
		asShare := *n
		asShare.Value = strconv.FormatFloat(number/percent, 'g', -1, 64)
		return o.numberAt(&asShare, &keyField)
	case err == nil && number > 1:
		o.failAt(n, "a key is a share of at most 1, not %s; for a percentage write %s%%", describe(n), text)
	}
	return o.numberAt(n, &keyField)
}

func (b *builder) warnOfLostShares(n *yaml.Node, keyless []string, sum float64) {
	if len(keyless) > maxNamesInMessage {
		keyless = append(keyless[:maxNamesInMessage], "others")
	}
	if len(keyless) > 0 {
		b.warnAt(n, "these members have no key, and so receive nothing: %s", strings.Join(keyless, ", "))
	}
	if sum < 1-keySumTolerance && b.out.Sharing.Rule != sharing.Repeated {
		b.warnAt(n, "the keys add up to %s, so the rest of every export goes to the grid", formatNumber(sum))
	}
}
