package input

import (
	"strings"
	"testing"
	"time"
)

var instants = map[string][]string{
	"2011-02-08T12:30:27Z": {
		"2011-02-08T13:30:27+01:00", "2011-02-08 12:30:27", "2011-02-08T12:30:27", "2011-02-08 07:30:27-05", "2011-02-08 12:30:27 +0000 UTC",
		"Tue Feb 08 12:30:27 +0000 2011", "Tue Feb 08 07:30:27 EST 2011", "Tue Feb  8 08:30:27 EDT 2011",
		"Tue, 08 Feb 2011 12:30:27 GMT", "Tue, 8 Feb 2011 04:30:27 -0800", "Tuesday, 08-Feb-11 12:30:27 GMT",
		"Tue Feb 08 2011 13:30:27 GMT+0100 (Central European Time)", "February 8th, 2011 at 12:30:27 PM", "8.2.2011 12:30:27",
		"20110208123027", "20110208T123027Z", "1297168227", "1297168227.0", "1297168227000", "1297168227000000", "1297168227000000000",
	},
	"2011-02-08T12:30:27.25Z": {"2011-02-08 12:30:27,25", "1297168227.25", "1297168227250"},
	"2011-02-08T00:00:00Z":    {"2011-02-08", " 20110208 ", "2011/2/8", "8 Feb 2011", "2011-02-08 12:00 am"},
	"2011-02-13T00:00:00Z":    {"13/02/2011", "2/13/11"},
	"2011-01-01T00:00:00Z":    {"2011", "2011-01", "Jan 2011", "01/01/2011"},
}

func TestParseTime(t *testing.T) {
	local := time.Local
	time.Local = time.FixedZone("EST", 3600) // the machine's zone has no say
	t.Cleanup(func() { time.Local = local })
	for want, spellings := range instants {
		for _, s := range spellings {
			if got, err := ParseTime(s); err != nil || got.Format(time.RFC3339Nano) != want {
				t.Errorf("%q: %v, %v; want %s", s, got, err, want)
			}
		}
	}
	for s, want := range map[string]string{
		"03/04/2011": "--date-order", "2011-02-08 12:30 IST": `"ist"`, "40582": "spreadsheet", "": "write it like",
		"2011-02-30": "write it like", "20110230": "write it like", "2011-02-08 25:00": "write it like",
		"Tue Feb 08 10:34:12 +0000 20": "write it like", "Tue Feb 08 10:34:12 EST 20": "write it like", "34922941233762304": "write it like",
	} {
		if got, err := ParseTime(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, %v; want an error with %q", s, got, err, want)
		}
	}
}

func FuzzParseTime(f *testing.F) {
	for _, spellings := range instants {
		for _, s := range spellings {
			f.Add(s)
		}
	}
	f.Fuzz(func(t *testing.T, s string) {
		got, err := ParseTime(s)
		if err != nil {
			return
		}
		if again, err := ParseTime(got.Format(time.RFC3339Nano)); err != nil || !again.Equal(got) {
			t.Errorf("%q is %v, which reads back as %v, %v", s, got, again, err)
		}
	})
}

func TestNumbers(t *testing.T) {
	for s, want := range map[string]float64{"2.5": 2.5, "2,5": 2.5, "−1,5e2": -150, "1,234.5": 1234.5, "1.234,5": 1234.5, "1\u00a0234,5": 1234.5} {
		if got, err := new(Decimals).Parse(s); err != nil || got != want {
			t.Errorf("%q: %v, %v", s, got, err)
		}
	}
	for s, want := range map[string]int64{"3054": 3054, "3,054": 3054, "1.000.000": 1e6, "3054.0": 3054, "1.23624e+06": 1236240} {
		if got, err := ParseCount(s); err != nil || got != want {
			t.Errorf("%q: %v, %v", s, got, err)
		}
	}
	for _, s := range []string{"", "NaN", "1e999", "0.5", "-3", "5.000", "1,2,3", "1 2"} {
		if got, err := ParseCount(s); err == nil {
			t.Errorf("%q was read as %d", s, got)
		}
	}
}

func TestEveryResolutionOfDateToolsIsRead(t *testing.T) {
	for text, want := range map[string]string{
		"2011": "2011-01-01T00:00:00Z", "201102": "2011-02-01T00:00:00Z", "20110208": "2011-02-08T00:00:00Z", "2011020812": "2011-02-08T12:00:00Z",
		"201102081230": "2011-02-08T12:30:00Z", "20110208123027": "2011-02-08T12:30:27Z", "20110208123027183": "2011-02-08T12:30:27.183Z",
		"1297168227": "2011-02-08T12:30:27Z", "1712010100": "2024-04-01T22:21:40Z",
	} {
		if got, err := ParseTime(text); err != nil || got.Format(time.RFC3339Nano) != want {
			t.Errorf("%s gives %v, and the error %v", text, got, err)
		}
	}
}
