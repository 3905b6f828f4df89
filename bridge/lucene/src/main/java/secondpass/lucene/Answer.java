package secondpass.lucene;

import java.util.List;

/** The Response or Error of openapi.json, as Gson fills it in. */
final class Answer {
  String error;
  String ranker;
  List<Ranked> candidates;
  List<String> warnings = List.of();

  static final class Ranked {
    String id;
    double score;
    List<Contribution> explanation = List.of();
  }

  static final class Contribution {
    String feature;
    Double value;
    double normalized;
    double weight;
    double contribution;
  }
}
