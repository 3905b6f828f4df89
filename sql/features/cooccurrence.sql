-- Dice(t,f) = n(t,f) / (n(t) + n(f)), counted in documents, for each query term
-- t and fresh term f. The engine's counts replace ours all three at once, so
-- that two populations never mix.
--
-- Takes: counted, occurrence, engine_count, :source.
-- Frames: counted, occurrence, engine_count
WITH together AS MATERIALIZED (
  SELECT t.term AS t, other.term AS f, count(*) AS n
  FROM counted t
  CROSS JOIN occurrence own ON own.term = t.term
  CROSS JOIN occurrence other ON other.doc = own.doc
  WHERE t.in_query
  GROUP BY 1, 2
),
pair AS (
  SELECT t.term AS t, f.term AS f, t.text AS query_text, f.text AS fresh_text,
         coalesce(e.n_query, t.n) AS n_query, coalesce(e.n_fresh, f.n) AS n_fresh, coalesce(e.n_both, together.n, 0) AS n_both,
         iif(e.n_both IS NULL, :source, 'engine') AS source
  FROM counted t CROSS JOIN counted f
  LEFT JOIN together ON together.t = t.term AND together.f = f.term
  LEFT JOIN engine_count e ON e.query_term = t.term AND e.fresh_term = f.term
  WHERE t.in_query AND f.in_fresh
)
SELECT query_text, fresh_text, n_query, n_fresh, n_both, coalesce(1.0 * n_both / (n_query + n_fresh), 0), source
FROM pair ORDER BY t, f;
