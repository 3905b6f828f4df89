package eval

// A measure is spelled as trec_eval takes or prints it, or as ir_measures does:
//
//	map   P.5,10   P_10   ndcg.1=1,2=3   nDCG@10   AP(rel=2)   nDCG(dcg='exp-log2')@20

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	oneSpec  = regexp.MustCompile(`(?:\([^)]*\)|\S)+`)
	argument = regexp.MustCompile(`(?:\{[^}]*\}|[^,])+`)
	unquote  = strings.NewReplacer(" ", "", `'`, "", `"`, "")
)

// ParseMeasures reads measures, several to a spec if spaces part them. They keep
// the order given, without repeats.
func ParseMeasures(specs ...string) ([]Measure, error) {
	var measures []Measure
	for _, spec := range specs {
		if strings.TrimSpace(spec) == "" {
			return nil, unknownMeasure(spec)
		}
		for _, word := range oneSpec.FindAllString(spec, -1) {
			parsed, err := parseSpec(word)
			if err != nil {
				return nil, err
			}
			measures = appendNew(measures, parsed)
		}
	}
	return measures, nil
}

func appendNew(measures, more []Measure) []Measure {
	for _, m := range more {
		if !slices.ContainsFunc(measures, func(old Measure) bool { return old.Name == m.Name && old.parameter == m.parameter }) {
			measures = append(measures, m)
		}
	}
	return measures
}

func unknownMeasure(spec string) error {
	return fmt.Errorf("unknown measure %q: use %s, or a name of ir_measures such as AP or RR@10", spec, strings.Join(MeasureNames(), ", "))
}

// A request is a spec taken apart.
type request struct {
	name, parameters string
	hasParameters    bool
	view             view
	// shown are the arguments that the printed name repeats.
	shown []string
}

func parseSpec(spec string) ([]Measure, error) {
	if group, ok := groups[spec]; ok {
		return ParseMeasures(group...)
	}
	before, arguments, after := cutBrackets(spec)
	r := splitSpec(before + after)
	if findFamily(r.name) == nil {
		return nil, unknownMeasure(spec)
	}
	measures, err := r.measures(argument.FindAllString(unquote.Replace(arguments), -1))
	if err != nil {
		return nil, fmt.Errorf("measure %q: %w", spec, err)
	}
	return measures, nil
}

func cutBrackets(spec string) (before, inside, after string) {
	before, rest, _ := strings.Cut(spec, "(")
	inside, after, closed := strings.Cut(rest, ")")
	if !closed {
		return spec, "", ""
	}
	return before, inside, after
}

// splitSpec cuts P.5, P@5 and P_5 into P and 5.
func splitSpec(spec string) request {
	r := request{name: spec}
	for i, c := range spec {
		beforeDigit := i+1 < len(spec) && '0' <= spec[i+1] && spec[i+1] <= '9'
		if c == '.' || c == '@' || c == '_' && beforeDigit {
			r = request{name: spec[:i], parameters: spec[i+1:], hasParameters: true}
			break
		}
	}
	r.name = cmp.Or(aliases[strings.ToLower(r.name)], r.name)
	return r
}

func findFamily(name string) *family {
	for _, f := range families {
		if strings.EqualFold(f.name, name) {
			return f
		}
	}
	return nil
}

func (r request) measures(arguments []string) ([]Measure, error) {
	if r.name == "ndcg" && strings.Contains(r.parameters, "=") {
		gain, err := parseGains(r.parameters, "=")
		return []Measure{{Name: "ndcg_" + r.parameters, family: findFamily(r.name), view: &view{gain: gain}}}, err
	}
	for _, argument := range arguments {
		if err := r.take(argument); err != nil {
			return nil, err
		}
	}
	f := findFamily(r.name)
	if r.hasParameters {
		f = cmp.Or(findFamily(r.name+"_cut"), f)
	}
	measures, err := f.measures(r.parameters, r.hasParameters)
	if len(r.shown) > 0 {
		for i := range measures {
			measures[i].Name += "(" + strings.Join(r.shown, ",") + ")"
			measures[i].view = &r.view
		}
	}
	return measures, err
}

// take applies one of ir_measures' arguments.
func (r *request) take(argument string) (err error) {
	key, value, _ := strings.Cut(argument, "=")
	family := findFamily(r.name)
	isGraded := strings.HasPrefix(family.name, "ndcg")
	switch {
	case key == "cutoff" && family.takes != weight, key == "recall" && family.takes == recalls, key == "beta" && family.takes == weight:
		r.parameters, r.hasParameters = value, true
		return nil
	case key == "relative" && family.name == "set_P" && value == "True":
		r.name = "set_relative_P"
		return nil
	case value == "False" && (key == "relative" || key == "judged_only"), key == "dcg" && isGraded && value == "log2":
		return nil
	case key == "rel" && !isGraded && family.name != "err" && family.name != "judged":
		err = r.takeLevel(value)
	case key == "judged_only" && value == "True":
		r.view.judgedOnly = true
	case key == "dcg" && isGraded && value == "exp-log2":
		r.view.gain = exponentialGain
	case key == "gains" && isGraded:
		r.view.gain, err = parseGains(strings.Trim(value, "{}"), ":")
	default:
		return fmt.Errorf("%s does not take %s", family.name, argument)
	}
	r.shown = append(r.shown, argument)
	return err
}

func (r *request) takeLevel(value string) error {
	level, err := strconv.Atoi(value)
	if err != nil || level < 0 {
		return fmt.Errorf("%q is not a grade from 0 up", value)
	}
	r.view.level = &level
	if r.name == "num_ret" { // ir_measures then counts only the relevant
		r.name = "num_rel_ret"
	}
	return nil
}

// parseGains reads pairs of a grade and its gain. Any other grade is its own gain.
func parseGains(pairs, between string) (func(grade int) float64, error) {
	gains := map[int]float64{}
	for pair := range strings.SplitSeq(pairs, ",") {
		gradeText, gainText, _ := strings.Cut(pair, between)
		grade, gradeErr := strconv.Atoi(gradeText)
		gain, gainErr := strconv.ParseFloat(gainText, 64)
		if inRange := gain >= 0 && gain <= maxDepth; errors.Join(gradeErr, gainErr) != nil || !inRange {
			return nil, fmt.Errorf("%q is not a grade and a gain from 0 up, such as 2%s3", pair, between)
		}
		gains[grade] = gain
	}
	return func(grade int) float64 {
		if gain, listed := gains[grade]; listed {
			return gain
		}
		return float64(grade)
	}, nil
}

// measures returns one for each parameter in a list, or those of the bare name.
func (f *family) measures(list string, listed bool) (measures []Measure, err error) {
	switch {
	case listed && f.takes == nothing:
		return nil, fmt.Errorf("%s takes no cutoff; -M cuts the run for every measure", f.name)
	case !listed && f.defaults == nil:
		return []Measure{{Name: f.name, family: f, parameter: f.bare}}, nil
	case !listed:
		for _, parameter := range f.defaults {
			measures = append(measures, f.at(parameter))
		}
		return measures, nil
	}
	for text := range strings.SplitSeq(list, ",") {
		parameter, err := f.takes.parse(text)
		if err != nil {
			return nil, err
		}
		measures = append(measures, f.at(parameter))
	}
	return measures, nil
}

func (k parameterKind) parse(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	within := func(least, most float64) bool { return err == nil && least <= x && x <= most }
	switch {
	case k == recalls && !within(0, 1):
		return 0, fmt.Errorf("%q is not a level of recall from 0 to 1", text)
	case k == weight && !within(0, maxDepth):
		return 0, fmt.Errorf("%q is not a weight from 0 up", text)
	case k == ranks && (!within(1, maxDepth) || x != math.Trunc(x)):
		return 0, fmt.Errorf("%q is not a rank, such as 10", text)
	}
	return x, nil
}

func (f *family) at(parameter float64) Measure {
	decimals := -1
	if f.takes == recalls {
		decimals = 2
	}
	return Measure{Name: f.name + "_" + strconv.FormatFloat(parameter, 'f', decimals, 64), family: f, parameter: parameter}
}
