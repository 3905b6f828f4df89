import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.codecs.TermVectorsReader;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.Fields;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.Terms;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.BytesRef;

/**
 * Rebuilds documents' tokens in order: from a term vector where there is one, else from the field's
 * postings, for as many documents in one pass as fit a budget of tokens.
 */
final class Inverter {
  /** Terms without positions are set this far apart, so that no phrase or usual window joins them. */
  private static final int UNKNOWN_POSITION_GAP = 8;
  /** A token takes 8 bytes, and a term of its own some 60 more. */
  private static final int HEAP_BYTES_PER_TOKEN = 128;
  private static final long MOST_TOKENS = 1 << 25;

  private final Terms postings;
  private final TermVectorsReader vectors;
  private final String field;
  private final long budget;
  private final int[] docs;
  private Batch batch;
  private int batchStart;

  Inverter(CodecReader reader, String field, long budget, int[] docs) throws IOException {
    this.field = field;
    this.budget = budget > 0 ? budget : Math.min(MOST_TOKENS, Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_TOKEN);
    this.docs = docs;
    postings = reader.terms(field);
    vectors = reader.getTermVectorsReader();
  }

  /** Writes the tokens of docs[i]. Calls come with i ascending. */
  void writeTokens(int i, Wire wire) throws IOException {
    if (postings == null) {
      wire.number(0);
      return;
    }
    if (batch == null || i >= batchStart + batch.size) {
      Terms vector = vector(docs[i]);
      if (vector != null) {
        new Batch(vector, new int[] {0}, budget).write(0, wire);
        return;
      }
      long meanLength = 1 + postings.getSumTotalTermFreq() / postings.getDocCount();
      int end = (int) Math.min(docs.length, i + 1 + budget / meanLength);
      batchStart = i;
      batch = null; // so that two are never held
      batch = new Batch(postings, Arrays.copyOfRange(docs, i, end), budget);
    }
    batch.write(i - batchStart, wire);
  }

  /** Returns the document's term vector, if it says all that the postings do. */
  private Terms vector(int doc) throws IOException {
    Fields fields = vectors == null ? null : vectors.get(doc);
    Terms vector = fields == null ? null : fields.terms(field);
    return vector != null && postings.hasPositions() && vector.hasPositions() ? vector : null;
  }

  /** The tokens of the first {@code size} of some documents. */
  private static final class Batch {
    private final List<BytesRef> terms = new ArrayList<>();
    /** For each document, its tokens as a position above an index into terms. */
    private final long[][] tokens;
    private final int[] lengths;
    private long total;
    int size;

    Batch(Terms source, int[] docs, long budget) throws IOException {
      size = docs.length;
      tokens = new long[size][0];
      lengths = new int[size];
      TermsEnum each = source.iterator();
      PostingsEnum list = null;
      for (BytesRef term = each.next(); term != null; term = each.next()) {
        list = each.postings(list, source.hasPositions() ? PostingsEnum.POSITIONS : PostingsEnum.FREQS);
        if (addPostings(list, docs, source.hasPositions())) {
          terms.add(BytesRef.deepCopyOf(term));
        }
        while (total > budget && size > 1) { // the documents given up start the next batch
          total -= lengths[--size];
          tokens[size] = null;
        }
      }
    }

    /** Leapfrogs the next term's postings with the documents, and reports whether any holds it. */
    private boolean addPostings(PostingsEnum list, int[] docs, boolean positions) throws IOException {
      long before = total;
      for (int slot = 0; slot < size; ) {
        int doc = list.docID() < docs[slot] ? list.advance(docs[slot]) : list.docID();
        if (doc != docs[slot]) {
          int found = Arrays.binarySearch(docs, slot, size, doc);
          slot = found >= 0 ? found : -found - 1;
          continue;
        }
        int count = list.freq();
        tokens[slot] = ArrayUtil.grow(tokens[slot], lengths[slot] + count);
        for (int n = 0; n < count; n++) {
          long position = positions ? list.nextPosition() : (long) lengths[slot] * UNKNOWN_POSITION_GAP;
          tokens[slot][lengths[slot]++] = position << Integer.SIZE | terms.size();
        }
        total += count;
        slot++;
      }
      return total > before;
    }

    void write(int slot, Wire wire) {
      Arrays.sort(tokens[slot], 0, lengths[slot]);
      wire.number(lengths[slot]);
      for (int n = 0; n < lengths[slot]; n++) {
        long token = tokens[slot][n];
        wire.text(terms.get((int) token)).number(token >>> Integer.SIZE);
      }
    }
  }
}
