package secondpass.lucene;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.lucene.index.StoredFields;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Rescorer;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;

/**
 * Has secondpass reorder the hits of one query. It remembers its last {@link #rescore}, so it is
 * not safe for concurrent use.
 */
public final class SecondpassRescorer extends Rescorer {
  private final Server server;
  private final Fields fields;
  private final Consumer<IOException> onFailure;
  private final JsonObject request = new JsonObject();

  private final Map<Integer, String> ids = new HashMap<>(); // by Lucene's number
  private Answer answer;
  private Answer explained;
  private IOException failure;

  SecondpassRescorer(Server server, Fields fields, Consumer<IOException> onFailure, String query, Instant time) {
    this.server = server;
    this.fields = fields;
    this.onFailure = onFailure;
    request.addProperty("query", query);
    if (time != null) {
      request.addProperty("time", time.toString());
    }
  }

  /**
   * Sends all the hits, and returns the best {@code topN} with their new scores. Of hits with one id,
   * the first is reranked, and the others go last. On a timeout or an
   * error it returns the first {@code topN} as they were, and sets {@link #failure}.
   */
  @Override
  public TopDocs rescore(IndexSearcher searcher, TopDocs firstPassTopDocs, int topN) {
    if (topN < 0) {
      throw new IllegalArgumentException("topN must not be negative, but is " + topN);
    }
    ids.clear();
    answer = explained = null;
    failure = null;
    ScoreDoc[] hits = firstPassTopDocs.scoreDocs;
    try {
      hits = hits.length == 0 ? hits : rerank(searcher, hits);
    } catch (IOException e) {
      failure = e;
      onFailure.accept(e);
    }
    return new TopDocs(firstPassTopDocs.totalHits, Arrays.copyOf(hits, Math.min(topN, hits.length)));
  }

  private ScoreDoc[] rerank(IndexSearcher searcher, ScoreDoc[] hits) throws IOException {
    StoredFields stored = searcher.storedFields();
    Map<String, ScoreDoc> unranked = new HashMap<>();
    List<ScoreDoc> repeats = new ArrayList<>();
    JsonArray candidates = new JsonArray();
    for (ScoreDoc hit : hits) {
      JsonObject candidate = fields.candidate(searcher.getIndexReader(), stored, hit);
      String id = candidate.get("id").getAsString();
      if (unranked.containsKey(id)) {
        repeats.add(hit);
        continue;
      }
      candidates.add(candidate);
      unranked.put(id, hit);
      ids.put(hit.doc, id);
    }
    request.add("candidates", candidates);
    request.addProperty("explain", false);

    Answer received = server.rerank(request);
    List<ScoreDoc> reordered = new ArrayList<>();
    for (Answer.Ranked ranked : received.candidates) {
      ScoreDoc hit = unranked.remove(ranked.id);
      if (hit == null) {
        throw new IOException("the answer has the id " + ranked.id + " twice, or it was not sent");
      }
      reordered.add(new ScoreDoc(hit.doc, (float) ranked.score, hit.shardIndex));
    }
    float score = reordered.isEmpty() ? 0 : reordered.get(reordered.size() - 1).score;
    for (ScoreDoc hit : repeats) {
      score = Math.nextDown(score);
      reordered.add(new ScoreDoc(hit.doc, score, hit.shardIndex));
    }
    answer = received;
    return reordered.toArray(new ScoreDoc[0]);
  }

  /** Returns why the last rescore kept the engine's order, if it did. */
  public Optional<IOException> failure() {
    return Optional.ofNullable(failure);
  }

  /** Returns the server's remarks on the last rescore, such as that some documents are unknown. */
  public List<String> warnings() {
    return answer == null ? List.of() : List.copyOf(answer.warnings);
  }

  /**
   * Explains a hit of the last {@link #rescore}. Features are normalised over the hits of a query,
   * so a document has no score on its own: any other keeps its first-pass value, with the reason.
   * The first call repeats the request, asking for the contributions.
   *
   * @throws IOException if the server does not answer, or no longer gives the same score
   */
  @Override
  public Explanation explain(IndexSearcher searcher, Explanation firstPassExplanation, int docID) throws IOException {
    if (failure != null) {
      return unchanged(firstPassExplanation, failure.getMessage());
    }
    String id = ids.get(docID);
    if (id == null) {
      return unchanged(firstPassExplanation, "it was not among the hits given to rescore, or a better one has its id");
    }
    Optional<Double> score = find(answer, id).map(ranked -> ranked.score);
    if (score.isEmpty()) {
      return Explanation.noMatch("dropped by secondpass", firstPassExplanation);
    }
    if (explained == null) {
      request.addProperty("explain", true);
      explained = server.rerank(request);
    }
    Answer.Ranked ranked = find(explained, id).filter(again -> again.score == score.get())
        .orElseThrow(() -> new IOException("the server's score for " + id + " has changed; rescore again"));
    return describe(ranked, firstPassExplanation);
  }

  private static Optional<Answer.Ranked> find(Answer answer, String id) {
    return answer.candidates.stream().filter(ranked -> id.equals(ranked.id)).findFirst();
  }

  private static Explanation unchanged(Explanation firstPass, String reason) {
    String description = "not rescored by secondpass: " + reason;
    return firstPass.isMatch()
        ? Explanation.match(firstPass.getValue(), description, firstPass)
        : Explanation.noMatch(description, firstPass);
  }

  private Explanation describe(Answer.Ranked ranked, Explanation firstPass) {
    if (ranked.explanation.isEmpty()) {
      return Explanation.match((float) ranked.score, "left in first-pass order by secondpass", firstPass);
    }
    List<Explanation> parts = new ArrayList<>();
    for (Answer.Contribution part : ranked.explanation) {
      Explanation value = part.feature.equals("base") ? firstPass
          : part.value == null ? Explanation.noMatch("no value")
          : Explanation.match(part.value, "value");
      parts.add(Explanation.match(part.contribution, part.feature + ", product of:",
          Explanation.match(part.weight, "weight"),
          Explanation.match(part.normalized, "normalised over the hits, from:", value)));
    }
    return Explanation.match((float) ranked.score, "secondpass ranker " + explained.ranker + ", sum of:", parts);
  }
}
