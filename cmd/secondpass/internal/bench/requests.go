package bench

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	"secondpass/importers"
	"secondpass/internal/record"
)

const (
	requestCandidates = 100
	distinctRequests  = 1000
)

type request struct {
	Query      string      `json:"query"`
	Time       time.Time   `json:"time,omitzero"`
	Candidates []candidate `json:"candidates"`
}

type candidate struct {
	ID    string  `json:"id"`
	Score float64 `json:"score"`
	Text  string  `json:"text,omitempty"`
}

// readRequests makes the body of a request from the top of each topic of the first run.
// A candidate that is among texts brings its own.
func readRequests(ctx context.Context, files Files, texts map[string]string) ([][]byte, error) {
	topics, err := readTopics(ctx, files.Topics)
	if err != nil {
		return nil, err
	}
	tops, err := readTops(ctx, files.Runs[0], texts)
	if err != nil {
		return nil, err
	}
	ids := slices.Sorted(maps.Keys(tops))
	matches := record.MatchTopics(ids, slices.Sorted(maps.Keys(topics)))
	var bodies [][]byte
	for _, id := range ids {
		if topic := topics[matches[id]]; topic.Text != "" {
			body, err := json.Marshal(request{topic.Text, topic.Time, tops[id]})
			if err != nil {
				return nil, err
			}
			bodies = append(bodies, body)
		}
	}
	if bodies == nil {
		return nil, errors.New("no topic of the run has a query; check that --run and --topics are of one track")
	}
	return bodies, nil
}

func readTopics(ctx context.Context, paths []string) (map[string]record.Topic, error) {
	topics := map[string]record.Topic{}
	for _, path := range paths {
		read, err := importers.Topics(ctx, path, importers.Options{})
		if err != nil {
			return nil, err
		}
		for _, topic := range read {
			topics[topic.ID] = topic
		}
	}
	return topics, nil
}

func readTops(ctx context.Context, run string, texts map[string]string) (map[string][]candidate, error) {
	tops := map[string][]candidate{}
	for ranking, err := range importers.Run(ctx, run, importers.Options{}) {
		if err != nil || len(tops) == distinctRequests {
			return tops, err
		}
		for _, hit := range ranking.Hits[:min(len(ranking.Hits), requestCandidates)] {
			tops[ranking.Topic] = append(tops[ranking.Topic], candidate{hit.Doc, hit.Score, texts[hit.Doc]})
		}
	}
	return tops, nil
}
