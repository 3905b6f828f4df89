package bridge

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

var servedLine = strings.ReplaceAll(servedRequest, "\n", "") + "\n"

func servedLines(t *testing.T, out *bytes.Buffer) (answers []served) {
	t.Helper()
	for body := range bytes.Lines(out.Bytes()) {
		var failure refusal
		if err := json.Unmarshal(body, &failure); err != nil {
			t.Fatal(err)
		}
		answers = append(answers, servedAs(t, reply{cmp.Or(failure.Status, 200), body}))
	}
	return answers
}

func TestLinesAreAnsweredInOrderPastFailures(t *testing.T) {
	const limit = 100 << 10 // more than one buffer
	var in strings.Builder
	var want []string
	for i := range 40 {
		line := strings.Replace(servedLine, `"t"`, fmt.Sprint(i), 1)
		fmt.Fprint(&in, line, " \r\n", "not JSON\n", strings.Repeat(" ", limit+i%2-len(line)+1), line)
		want = append(want, fmt.Sprint("200 ", i), "400 ", []string{fmt.Sprint("200 ", i), "413 "}[i%2])
	}
	in.WriteString(strings.TrimSpace(servedLine))
	want = append(want, "200 t")

	var out bytes.Buffer
	if err := serviceOf(t, Job{}, servedByLength, Limits{BodyBytes: limit}).ServeLines(t.Context(), strings.NewReader(in.String()), &out); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, a := range servedLines(t, &out) {
		got = append(got, fmt.Sprint(a.Status, " ", a.Topic))
	}
	if got, want := strings.Join(got, ","), strings.Join(want, ","); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestLinesFinishOpenRequests(t *testing.T) {
	gate, ranker := newServiceGate(t)
	s := serviceOf(t, Job{}, ranker, Limits{Time: time.Minute})
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		<-gate.entered
		stop()
		close(gate.release)
	}()
	endless, writer := io.Pipe()
	defer writer.Close()
	var out bytes.Buffer
	err := s.ServeLines(ctx, io.MultiReader(strings.NewReader(servedLine), endless), &out)
	if answers := servedLines(t, &out); err != nil || len(answers) != 1 || answers[0].order() != servedLongestFirst {
		t.Errorf("got %s, %v", &out, err)
	}
}

func TestLinesStopAtABrokenStream(t *testing.T) {
	s, broken := serviceOf(t, Job{}, servedByLength, Limits{}), errors.New("broken")
	if err := s.ServeLines(t.Context(), iotest.ErrReader(broken), io.Discard); !errors.Is(err, broken) {
		t.Errorf("reading: error %v", err)
	}
	reader, writer := io.Pipe()
	defer writer.Close()
	closed, out := io.Pipe()
	closed.CloseWithError(broken)
	if err := s.ServeLines(t.Context(), io.MultiReader(strings.NewReader(servedLine), reader), out); !errors.Is(err, broken) {
		t.Errorf("writing: error %v", err)
	}
}
