-- Terms: as idf.sql, but N and df are counted over a dated history in which a
-- document of age a counts 2^(−a / half-life). Nothing after :now counts.
--
-- Takes: model; history; :half_life in milliseconds.
-- Frames: occurrence, model
WITH past AS NOT MATERIALIZED (
  SELECT no, pow(0.5, (:now - at) / :half_life) AS share
  FROM (SELECT no, coalesce(time, iif(:tweet_times, id_time, NULL)) AS at FROM document WHERE +collection = :history)
  WHERE at <= :now
),
decayed AS MATERIALIZED (
  SELECT text, weight,
         (SELECT total(share) FROM occurrence CROSS JOIN past ON past.no = occurrence.doc WHERE occurrence.term = model.term) AS df
  FROM model
)
SELECT text, weight * ln(1 + (max((SELECT total(share) FROM past) - df, 0) + 0.5) / (df + 0.5)) FROM decayed;
