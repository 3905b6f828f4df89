package bridge

import (
	"net/http"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// metrics are one service's, in a registry of its own. No label holds anything that a client sent.
type metrics struct {
	page       http.Handler
	requests   *prometheus.CounterVec
	seconds    *prometheus.HistogramVec
	open       prometheus.Gauge
	topics     *prometheus.CounterVec
	candidates prometheus.Counter
}

func newMetrics() *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	made := promauto.With(registry)
	return &metrics{
		page:     promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		requests: made.NewCounterVec(prometheus.CounterOpts{Name: "secondpass_requests_total", Help: "Requests to rerank that were answered."}, []string{"route", "code"}),
		seconds: made.NewHistogramVec(prometheus.HistogramOpts{Name: "secondpass_request_duration_seconds", Help: "Time from a request's headers to its answer.",
			Buckets: append([]float64{0.001, 0.0025}, prometheus.DefBuckets...)}, []string{"route"}),
		open:       made.NewGauge(prometheus.GaugeOpts{Name: "secondpass_requests_in_flight", Help: "Requests to rerank that are open."}),
		topics:     made.NewCounterVec(prometheus.CounterOpts{Name: "secondpass_topics_total", Help: "Topics that were ranked."}, []string{"ranker"}),
		candidates: made.NewCounter(prometheus.CounterOpts{Name: "secondpass_candidates_total", Help: "Candidates that were ranked."}),
	}
}

func (m *metrics) watch(route string, handler http.HandlerFunc) http.Handler {
	labels := prometheus.Labels{"route": route}
	m.requests.WithLabelValues(route, "200") // so that a rate has its start
	timed := promhttp.InstrumentHandlerDuration(m.seconds.MustCurryWith(labels), handler)
	return promhttp.InstrumentHandlerInFlight(m.open, promhttp.InstrumentHandlerCounter(m.requests.MustCurryWith(labels), timed))
}

func (m *metrics) ranked(r response) {
	if r.Ranker != "" {
		m.topics.WithLabelValues(strings.ToValidUTF8(r.Ranker, "?")).Inc()
		m.candidates.Add(float64(len(r.Candidates)))
	}
}
