package temporal_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"secondpass/internal/feature/featuretest"
	"secondpass/internal/rank"
)

func TestAges(t *testing.T) {
	s := featuretest.Small(t, "storm unseen")
	s.Expect("recency", "", -1.0/24, -1, -100.0/24)
	s.Expect("same_day", "", 1, 1, 0)
	s.Expect("log_age", "", math.Log(2), math.Log(25), math.Log(101))
}

func TestACancelledTimelineIsNotReturned(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	featuretest.Small(t, "storm").With("", func(topic *rank.Topic) {
		if _, err := topic.Timeline(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}
