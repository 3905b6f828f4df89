"""Rerank through Cohere's own client, and read the metrics with Prometheus's parser."""

import json
import sys
import urllib.request

import cohere
from prometheus_client.parser import text_string_to_metric_families

request = json.load(sys.stdin)
client = cohere.ClientV2(api_key="unused", base_url=request["url"])
answer = client.rerank(model="auto", query=request["query"], documents=request["documents"], top_n=2)
refusal = ""
try:
    client.rerank(model="auto", query="any", documents=["any"], top_n=-1)
except cohere.BadRequestError as error:
    refusal = error.body["message"]
with urllib.request.urlopen(request["url"] + "/metrics") as page:
    samples = [sample for family in text_string_to_metric_families(page.read().decode()) for sample in family.samples]
report = {
    "Order": [result.index for result in answer.results],
    "Scores": [result.relevance_score for result in answer.results],
    "Refusal": refusal,
    "Requests": sum(sample.value for sample in samples if sample.name == "secondpass_requests_total"),
}
json.dump(report, sys.stdout)
