#!/usr/bin/env bash
# Rebuilds the curve of the freshness dial. Each year is ranked by weights fitted to the other.
source "$(dirname "$0")/common.sh"

# median_age TOPICS RUN prints the median age in hours of the top tens. A tweet's id holds its time.
median_age() {
	awk '
		/<num>/ { topic = substr($3, 3) + 0 }
		/<querytweettime>/ { asked[topic] = $2 }
		$2 == "Q0" && $4 <= 10 { print (asked[$1] - $3) / 2 ^ 22 / 3600000 }' "$@" |
		sort -g | awk '{ ages[NR] = $1 } END { printf "%.1f", (ages[int((NR + 1) / 2)] + ages[int(NR / 2) + 1]) / 2 }'
}

import_microblog mb.db
for year in 2011 2012; do
	quietly secondpass train --db mb.db --run "$year" --ranker posts -o "$year.json"
done
for sources in "" "--fresh target"; do
	printf '\n| Dial %s | 2011 nDCG@10 | Median age, hours | 2012 nDCG@10 | Median age, hours |\n|--:|--:|--:|--:|--:|\n' "$sources"
	for dial in 0 0.25 0.5 0.75 1; do
		printf '| %s ' "$dial"
		for years in "2011 2012" "2012 2011"; do
			read -r test train <<<"$years"
			# shellcheck disable=SC2086 # it is no flag or one with its value
			quietly secondpass rerank --db mb.db --run "$test" --ranker "$train.json" --freshness "$dial" $sources -o turned
			printf '| %s | %s ' "$(awk '$1 == "ndcg_cut_10" { print $3 }' said.txt)" "$(median_age "$microblog/topics.$test.txt" turned)"
		done
		echo '|'
	done
done
