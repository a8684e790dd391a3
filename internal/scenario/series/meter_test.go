package series

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// hourlyTable has the given cells after a stamp, in a row an hour from midnight on 15 January.
func hourlyTable(header string, rows ...string) string {
	text := "time;" + header + "\n"
	for hour, row := range rows {
		text += fmt.Sprintf("2025-01-15T%02d:00Z;%s\n", hour, row)
	}
	return text
}

// valuesOf is empty for a direction that is not there.
func valuesOf(s *Series) string {
	if s == nil {
		return ""
	}
	var values []string
	for _, v := range s.Intervals {
		values = append(values, fmt.Sprintf("%.6g", v.Value))
	}
	return strings.Join(values, " ")
}

// checkMeter expects one doubt that holds wantDoubt, or none if that is empty.
func checkMeter(t *testing.T, meter *Meter, wantImport, wantExport, wantDoubt string) {
	t.Helper()
	if valuesOf(meter.Import) != wantImport || valuesOf(meter.Export) != wantExport {
		t.Errorf("the import is %q and the export %q, want %q and %q",
			valuesOf(meter.Import), valuesOf(meter.Export), wantImport, wantExport)
	}
	doubts := strings.Join(meter.Doubts, "\n")
	if len(meter.Doubts) != min(len(wantDoubt), 1) || !strings.Contains(doubts, wantDoubt) {
		t.Errorf("the doubts are %q, want %q", meter.Doubts, wantDoubt)
	}
	if strings.Contains(doubts, "f.csv") {
		t.Errorf("the doubts name the file: %q", meter.Doubts)
	}
}

func TestTheDirectionsInEachLanguage(t *testing.T) {
	for _, names := range [][2]string{
		{"Import", "Export"},
		{"Consumption", "Feed-in"},
		{"Energy from grid", "Energy to grid"},
		{"Delivered", "Received"},
		{"Netzbezug", "Netzeinspeisung"},
		{"Verbrauch", "Überschuss"},
		{"Bezug", "Lieferung"},
		{"Lieferung", "Rücklieferung"},
		{"Afname", "Injectie"},
		{"Levering", "Teruglevering"},
		{"Soutirage", "Injection"},
		{"Énergie consommée", "Énergie injectée"},
		{"Consumo", "Excedente"},
		{"AE", "AS"},
		{"Consumo registado", "Injeção registada"},
		{"Energia prelevata", "Energia immessa"},
		{"Förbrukning", "Inmatning"},
		{"Købt", "Solgt"},
		{"Kulutus", "Myynti"},
		{"1-1:1.29.0", "1-1:2.29.0"},
		{"1-1:1.9.0 P.01", "1-1:2.9.0 P.01"},
		{"A+", "A-"},
		{"gridImport", "gridExport"},
	} {
		t.Run(names[0], func(t *testing.T) {
			inColumns := hourlyTable(names[1]+" (kWh);"+names[0]+" (kWh)", "4;2", "3;1")
			checkMeter(t, mustReadMeter(t, inColumns, MeterColumns{}), "2 1", "4 3", "")

			inRows := lines("time;register;value;unit",
				"2025-01-15T00:00Z;"+names[1]+";4;kWh", "2025-01-15T00:00Z;"+names[0]+";2;kWh",
				"2025-01-15T01:00Z;"+names[0]+";1;kWh", "2025-01-15T01:00Z;"+names[1]+";3000;Wh")
			checkMeter(t, mustReadMeter(t, inRows, MeterColumns{}), "2 1", "4 3", "")
		})
	}
}

func TestWhatAMeterAddsUpAndLeavesAside(t *testing.T) {
	cases := []struct{ name, text, wantImport, wantExport, wantDoubt string }{
		{"tariffs", hourlyTable("Bezug HT kWh;Bezug NT kWh", "2;1", "1;0"), "3 1", "", ""},
		{"tariffs by turns", hourlyTable("Bezug HT kWh;Bezug NT kWh", "2;", ";1", "3;"), "2 1 3", "", ""},
		{"a gap in one tariff", hourlyTable("Import T1 kW;Import T2 kW", "2;1", "1;", "3;1", "1;1"), "3 4 2", "", ""},
		{
			"a total beside tariffs",
			hourlyTable("Import T1 kW;Import total kW;Import T2 kW", "2;3;1", "1;1;0"),
			"3 1", "", "",
		},
		{
			"OBIS counters",
			hourlyTable("1.8.1 kWh;1.8.2 kWh;2.8.0 kWh", "10;20;5", "11;20;5", "11;23;7"),
			"1 3", "0 2", "",
		},
		{"reactive energy", hourlyTable("Import (kWh);Import (kvarh);1-1:5.29.0", "2;9;9", "1;9;9"), "2 1", "", ""},
		{"a cost", hourlyTable("Consumption (kWh);Consumption cost", "2;9", "1;9"), "2 1", "", ""},
		{"a counter", hourlyTable("Zählerstand Bezug kWh;Bezug kWh", "102;2", "103;1"), "2 1", "", ""},
		{"power beside energy", hourlyTable("Bezug kW;Bezug kWh", "9;2", "9;1"), "2 1", "", ""},
		{
			"the home's own use",
			hourlyTable("Verbrauch kW;Netzbezug kW;PV kW;Einspeisung kW", "9;2;9;4", "9;1;9;3"),
			"2 1", "4 3", "",
		},
		{"a label in every row", hourlyTable("TYPE;IMPORT kW;EXPORT kW", "Usage;2;4", "Usage;1;3"), "2 1", "4 3", ""},
		{"a remainder", hourlyTable("Verbrauch kW;Restnetzbezug kW", "2;1", "1;0"), "2 1", "", ""},
		{"the step in the name", hourlyTable("Bezug 60 min (kWh)", "2", "1"), "2 1", "", ""},
		{"an empty export", hourlyTable("Import kW;Export kW", "2;", "1;"), "2 1", "", ""},
		{"a meter's number", hourlyTable("Meter;Usage kW", "12345678;2", "12345678;1"), "2 1", "", ""},
		{"a title", "Einspeisung;\n" + hourlyTable("Wert kW", "2", "1"), "", "2 1", "going by the file's titles"},
		{"the file's own export", "Meter export\n" + hourlyTable("Wert kW", "2", "1"), "2 1", "", "is read as import"},
		{"no name", hourlyTable("kW", "2", "1"), "2 1", "", "is read as import"},
		{"a sign", hourlyTable("Net kW", "2", "-1"), "2 0", "0 1", "has a sign"},
		{"a negative export", hourlyTable("Import kW;Export kW", "2;0", "0;-1"), "2 0", "0 1", "sign turned"},
		{"a stray sign", hourlyTable("Import kW;Export kW", "2;-0.01", "0;1"), "2 0", "0 1", "read as 0"},
		{"generation", hourlyTable("Load kW;Production kW", "2;0", "1;3"), "2 1", "0 3", "is generation"},
		{"Lieferung alone", hourlyTable("Lieferung kW", "2", "1"), "", "2 1", "is read as export"},
		{"no unit", hourlyTable("Import", "2", "1"), "2 1", "", "so it is read as kWh;"},
		{"a power with no unit", hourlyTable("Import power", "2", "1"), "2 1", "", "so it is read as kW;"},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			checkMeter(t, mustReadMeter(t, c.text, MeterColumns{}), c.wantImport, c.wantExport, c.wantDoubt)
		})
	}
}

func TestMeterColumnsOverruleTheNames(t *testing.T) {
	text := hourlyTable("a kW;b kW;PV house kW", "2;4;9", "1;3;9")
	checkMeter(t, mustReadMeter(t, text, MeterColumns{Import: "b kW", Export: "a kW"}), "4 3", "2 1", "")
	checkMeter(t, mustReadMeter(t, text, MeterColumns{Import: "a kW"}), "2 1", "", "")
	checkMeter(t, mustReadMeter(t, text, MeterColumns{Export: "b kW"}), "", "4 3", "")

	text = hourlyTable("Wert kW;Einspeisung kW", "2;4", "1;3")
	checkMeter(t, mustReadMeter(t, text, MeterColumns{Import: "Wert"}), "2 1", "4 3", "")
	checkMeter(t, mustReadMeter(t, text, MeterColumns{Import: "Einspeisung"}), "4 3", "", "")

	text = hourlyTable("Net kW", "2", "-1")
	checkMeter(t, mustReadMeter(t, text, MeterColumns{Export: "Net"}), "0 1", "2 0", "has a sign")
}

func TestWhatIsNoMeter(t *testing.T) {
	homes := hourlyTable("h1;h2;h3;h4;h5;h6;h7", "1;2;3;4;5;6;7", "1;2;3;4;5;6;7")
	_, err := readMeter(homes, MeterColumns{})
	checkFault(t, err, `"h5", and 2 more; set --import-column and --export-column, or --member-per-column`)

	for _, name := range []string{
		"awattar.json", "octopus.json", "tibber.json", "energy-charts.json", "entsoe.xml", "day-rows-3a-3b.csv",
		"utc-and-local-ember.csv", "utc-and-local-energinet.csv", "utc-end-and-local-eia.csv",
		"tmy3.csv", "pvgis.epw", "meteoswiss-daily.csv", "year-month-day-columns.csv",
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readMeter(string(layoutFile(name)), MeterColumns{})
			checkFault(t, err, "holds no power or energy")
		})
	}
}

func TestTheMeterInEachLayout(t *testing.T) {
	cases := []struct{ file, wantImport, wantExport string }{
		{"archive.zip", "import", ""},
		{"counter-at-interval-end.csv", "Verbrauch (kWh) - Gesamtverbrauch", ""},
		{"day-rows-48.csv", "GC + CL", "GG"},
		{"end-24-00-datadis.csv", "consumo_kWh", ""},
		{"end-e-redes.xlsx", "Consumo registado, Ativa (kW)", ""},
		{"end-enedis.csv", "Valeur", ""},
		{"ends-at-minute-59.csv", "Electric usage, USAGE (kWh)", ""},
		{"ends-at-second-59.csv", "VALUE", ""},
		{"four-time-columns.csv", "Verbrauch (in kWh)", ""},
		{"idle-register.csv", "Import T1 kWh + Import T2 kWh", "Export T1 kWh + Export T2 kWh"},
		{"names-rows-above.csv", "", "GridMs.TotW (Avg) [W]"},
		{"nem12.csv", "E1 import", "B1 export"},
		{"register-rows-esb.csv", "Active Import Interval (kW), Read Value", "Active Export Interval (kW), Read Value"},
		{
			"register-rows-fluvius.csv",
			"Afname Dag, Volume + Afname Nacht, Volume", "Injectie Dag, Volume + Injectie Nacht, Volume",
		},
		{"sdat.xml", "consumption (import)", ""},
		{"total-row-first.xlsx", "Netztarif (1-1:1.9.0 P.01)", ""},
	}
	for _, c := range cases {
		t.Run(c.file, func(t *testing.T) {
			meter := mustReadMeter(t, string(layoutFile(c.file)), MeterColumns{})
			got := []string{"", ""}
			for i, side := range []*Series{meter.Import, meter.Export} {
				if side != nil {
					got[i] = side.Column
				}
			}
			if !slices.Equal(got, []string{c.wantImport, c.wantExport}) {
				t.Errorf("the import and the export are %q", got)
			}
			if meter.Import != nil && meter.Export != nil && !sameTimes(meter.Import, meter.Export) {
				t.Error("the two directions have different intervals")
			}
		})
	}
}

func sameTimes(a, b *Series) bool {
	return slices.EqualFunc(a.Intervals, b.Intervals, func(v, w Interval) bool {
		return v.Start.Equal(w.Start) && v.End.Equal(w.End)
	})
}

func TestHomeIsOnlyForStampsThatNameNoZone(t *testing.T) {
	rows := lines("2025-01-15 12:00;2", "2025-01-15 13:00;1")
	local := mustReadMeter(t, "time;Import kW\n"+rows, MeterColumns{})
	checkValues(t, local.Import, "15T11:00 2, 15T12:00 1")
	checkMeter(t, local, "2 1", "", "")

	inUTC := mustReadMeter(t, "time (UTC);Import kW\n"+rows, MeterColumns{})
	checkValues(t, inUTC.Import, "15T12:00 2, 15T13:00 1")
}

func TestValueColumnsAreTheHomes(t *testing.T) {
	inColumns := hourlyTable("meter;anna;note;ben", "12345678;1;x;2", "12345678;1;y;2")
	inRows := lines("home;time;kW",
		"anna;2025-01-15T00:00Z;1", "anna;2025-01-15T01:00Z;1", "ben;2025-01-15T00:00Z;2", "ben;2025-01-15T01:00Z;2")
	for _, text := range []string{inColumns, inRows} {
		names := testkit.Must(testkit.Must(Parse("f.csv", []byte(text))).ValueColumns())
		if !slices.Equal(names, []string{"anna", "ben"}) {
			t.Errorf("the columns are %q, want anna and ben", names)
		}
		got := valuesOf(mustReadMeter(t, text, MeterColumns{Import: "ben"}).Import)
		if got != "2 2" {
			t.Errorf("ben imports %s, want 2 2", got)
		}
	}
}
