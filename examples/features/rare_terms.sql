-- The share of the query's terms that a document has, each weighed by its rarity.
SELECT c.doc, total(-ln(t.p)) / (SELECT total(-ln(p)) FROM query_terms) AS value
FROM candidates c
LEFT JOIN candidate_terms t ON t.doc = c.doc AND t.term IN (SELECT term FROM query_terms)
GROUP BY c.doc
