package engine

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/tidwall/gjson"

	"secondpass/internal/record"
	"secondpass/internal/remote"
)

// openSearch uses only the routes that the privilege to read covers. Elasticsearch has the same.
type openSearch struct {
	server
	cluster *url.URL
	// shards asks once, and not before the counts are wanted, since a refusal then is no failure.
	shards func() ([]*url.URL, error)
	mapping
}

func openOpenSearch(ctx context.Context, base server) (Engine, error) {
	cluster := *base.address
	cluster.Path = strings.TrimSuffix(path.Dir(cluster.Path), "/")
	if base.address.Path == "" || path.Base(base.address.Path) == "_search" {
		return nil, errors.New("the address must end in an index or an alias, as in http://localhost:9200/NAME")
	}
	s := &openSearch{server: base, cluster: &cluster}
	s.shards = sync.OnceValues(func() ([]*url.URL, error) { return s.pinnedRoutes(ctx) })
	return s, s.inspect(ctx)
}

func (s *openSearch) ask(ctx context.Context, method string, address *url.URL, request Request) (gjson.Result, error) {
	body, err := json.Marshal(request)
	if err != nil {
		return gjson.Result{}, err
	}
	answer, err := s.client.Call(ctx, remote.Request{Method: method, Address: address, ContentType: "application/json", Body: body, Lack: openSearchLack})
	switch {
	case err == nil:
	case strings.Contains(err.Error(), "Result window is too large"):
		err = errSmallWindow
	case strings.Contains(err.Error(), "Cannot add a value for field"):
		err = fmt.Errorf("the field %s is in a nested object, whose terms cannot be read; copy it to a field of the document", s.Field)
	}
	return answer, err
}

var errSmallWindow = errors.New("the index's max_result_window allows fewer hits; give a lower --hits")

func openSearchLack(answer gjson.Result) string {
	shards := answer.Get("_shards")
	switch {
	case answer.Get("timed_out").Bool():
		return "the search timed out"
	case answer.Get("terminated_early").Bool():
		return "the search ended early"
	case shards.Get("successful").Int() < shards.Get("total").Int():
		return fmt.Sprintf("only %s of %s shards answered: %s", shards.Get("successful"), shards.Get("total"), cmp.Or(shards.Get("failures.0.reason.reason").Str, "the others are down"))
	}
	return ""
}

func (s *openSearch) Request() Request {
	return Request{"query": Request{"match": Request{s.Field: textMark}}}
}

func (s *openSearch) Search(ctx context.Context, request Request, filters []any, most int) ([]Hit, error) {
	if len(filters) > 0 {
		request["query"] = Request{"bool": Request{"must": request["query"], "filter": filters}}
	}
	delete(request, "from")
	request["size"], request["_source"], request["track_total_hits"] = min(most, pageSize), false, most > pageSize
	if s.IDField != ownID {
		request["fields"] = []string{s.IDField}
	}
	// Otherwise each shard scores by its own counts.
	parameters := url.Values{"search_type": {"dfs_query_then_fetch"}}
	if most > pageSize {
		parameters.Set("scroll", scrollLife)
	}
	page, err := s.ask(ctx, http.MethodPost, at(s.address, "/_search", parameters), request)
	if err != nil || most <= pageSize {
		return s.hitsOf(page), err
	}
	return s.scroll(ctx, page, min(most, int(page.Get("hits.total.value").Int())))
}

const scrollLife = "2m"

// scroll goes on from a first page. A repeated request could skip a page, so the count is checked.
func (s *openSearch) scroll(ctx context.Context, page gjson.Result, total int) (hits []Hit, err error) {
	address, id := at(s.cluster, "/_search/scroll", nil), page.Get("_scroll_id").Str
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
		defer cancel()
		_, _ = s.ask(ctx, http.MethodDelete, address, Request{"scroll_id": id}) // or else it expires
	}()
	for {
		more := s.hitsOf(page)
		hits = append(hits, more...)
		switch {
		case len(hits) >= total:
			return hits[:total], nil
		case len(more) == 0:
			return nil, fmt.Errorf("it gave only %d of %d hits", len(hits), total)
		}
		page, err = s.ask(ctx, http.MethodPost, address, Request{"scroll": scrollLife, "scroll_id": id})
		if err != nil {
			return nil, err
		}
		id = cmp.Or(page.Get("_scroll_id").Str, id)
	}
}

func (s *openSearch) hitsOf(page gjson.Result) (hits []Hit) {
	for _, found := range page.Get("hits.hits").ForEach {
		hit := Hit{key: first(found.Get("_id")), index: first(found.Get("_index"))}
		hit.Doc, hit.Score = hit.key, scoreOf(found.Get("_score"))
		if s.IDField != ownID {
			hit.Doc = first(found.Get("fields").Map()[s.IDField])
		}
		hits = append(hits, hit)
	}
	return hits
}

// Fetch searches for the ids, since getting them would need their routing.
func (s *openSearch) Fetch(ctx context.Context, hits []Hit) ([]record.Document, error) {
	keys := map[string][]string{}
	for _, hit := range hits {
		keys[hit.index] = append(keys[hit.index], hit.key)
	}
	var clauses []Request
	for index, ids := range keys {
		clauses = append(clauses, Request{"bool": Request{"filter": []Request{{"term": Request{"_index": index}}, {"ids": Request{"values": ids}}}}})
	}
	request := s.retrieval()
	request["query"], request["size"] = Request{"bool": Request{"should": clauses}}, len(hits)
	answer, err := s.ask(ctx, http.MethodPost, at(s.address, "/_search", nil), request)
	if err != nil {
		return nil, err
	}
	found := map[[2]string]map[string]gjson.Result{}
	for _, doc := range answer.Get("hits.hits").ForEach {
		values := doc.Get("fields").Map()
		for name, path := range s.rawPaths {
			values[name] = doc.Get("_source." + path)
		}
		found[[2]string{doc.Get("_index").Str, doc.Get("_id").Str}] = values
	}
	return s.documents(hits, func(hit Hit) map[string]gjson.Result { return found[[2]string{hit.index, hit.key}] })
}
