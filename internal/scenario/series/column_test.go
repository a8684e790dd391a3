package series

import "testing"

func TestMoreNamesOfTariffs(t *testing.T) {
	headers := []string{
		"Use mid-peak kW,Use off-peak kW", "Use dagtarief kW,Use nachttarief kW",
		"Use tariff A kW,Use tariff B kW", "Use Vazio kW,Use Fora de Vazio kW",
	}
	for _, header := range headers {
		text := lines("time,"+header, "2025-01-15 10:00,1,0", "2025-01-15 11:00,0,2")
		checkValues(t, mustRead(t, text, Options{Timezone: "UTC", Column: "Use"}), "15T10:00 1, 15T11:00 2")
	}
}

func TestGroupWhoseNameIsPartOfAnother(t *testing.T) {
	text := lines("home,time,in_kw,out_kw",
		"H1,2025-01-15 10:00,1,5", "H10,2025-01-15 10:00,3,6", "H1,2025-01-15 11:00,2,7", "H10,2025-01-15 11:00,4,8")
	checkValues(t, mustRead(t, text, Options{Timezone: "UTC", Column: "H1, in_kw"}), "15T10:00 1, 15T11:00 2")
}

func TestFormsThatOtherProgramsWrite(t *testing.T) {
	files := map[string]string{
		"short number of a meter": lines("Serial,time,kW", "651,2025-01-15 10:00,1", "651,2025-01-15 11:00,-2"),
		"no-break spaces":         lines("time,Load\u00a0(in\u00a0kW)", "2025-01-15 10:00,1", "2025-01-15 11:00,-2"),
		"minus after the number":  lines("time,kW", "2025-01-15 10:00,1", "2025-01-15 11:00,2.0-"),
		"NaN in JSON": `{"time": ["2025-01-15 10:00", "2025-01-15 11:00", "2025-01-15 12:00"],
			"kW": [1, -2, NaN]}`,
	}
	for name, text := range files {
		t.Run(name, func(t *testing.T) { checkValues(t, mustRead(t, text, inUTC), "15T10:00 1, 15T11:00 -2") })
	}
}

func TestColumnWrittenAsWords(t *testing.T) {
	text := lines("time,Net Load kW,Other kW", "2025-01-15 10:00,1,5", "2025-01-15 11:00,2,6")
	checkValues(t, mustRead(t, text, Options{Timezone: "UTC", Column: "net_load_kw"}), "15T10:00 1, 15T11:00 2")
}

func TestMeterKeepsItsExport(t *testing.T) {
	files := []string{
		lines("time,Consumption kW,Generation kW,Net kW", "2025-01-15T10:00Z,3,2,1", "2025-01-15T11:00Z,1,3,-2"),
		lines("time,AE_kWh,AS_KWh,AE_AUTOCONS_kWh", "2025-01-15T10:00Z,1,0,2", "2025-01-15T11:00Z,0,2,1"),
	}
	for _, text := range files {
		meter := mustReadMeter(t, text, MeterColumns{})
		checkValues(t, meter.Import, "15T10:00 1, 15T11:00 0")
		checkValues(t, meter.Export, "15T10:00 0, 15T11:00 2")
	}
}
