import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.StringJoiner;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.DocumentStoredFieldVisitor;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.LongPoint;
import org.apache.lucene.index.BinaryDocValues;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.PointValues;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.index.StoredFieldVisitor;
import org.apache.lucene.util.BytesRef;

/** Reads a segment's field as text, from wherever it is kept: stored, in doc values or as points. */
final class Values {
  private static final MethodHandle VISIT_STORED = findStoredVisit();
  private static final long NO_POINT = Long.MAX_VALUE;

  private final LeafReader reader;
  private final String field;
  private long[] points;

  Values(LeafReader reader, String field) {
    this.reader = reader;
    this.field = field;
  }

  /** Lucene 9.5 renamed visitDocument. */
  private static MethodHandle findStoredVisit() {
    MethodType type = MethodType.methodType(void.class, int.class, StoredFieldVisitor.class);
    boolean old = Arrays.stream(StoredFieldsReader.class.getMethods()).anyMatch(m -> m.getName().equals("visitDocument"));
    try {
      return MethodHandles.publicLookup().findVirtual(StoredFieldsReader.class, old ? "visitDocument" : "document", type);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  static Document load(StoredFieldsReader stored, int doc, String... fields) throws IOException {
    DocumentStoredFieldVisitor visitor = new DocumentStoredFieldVisitor(fields);
    try {
      VISIT_STORED.invoke(stored, doc, visitor);
    } catch (IOException | RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
    return visitor.getDocument();
  }

  /** Returns all the stored values of a field, one a line, or null if there is none. */
  static String storedText(Document stored, String field) {
    StringJoiner lines = new StringJoiner("\n");
    IndexableField[] values = stored.getFields(field);
    for (IndexableField value : values) {
      lines.add(asText(value));
    }
    return values.length == 0 ? null : lines.toString();
  }

  private static String asText(IndexableField value) {
    BytesRef bytes = value.binaryValue();
    if (bytes != null) {
      return value.name().equals(Ids.SERVER_FIELD) ? Ids.unpack(bytes) : asText(bytes);
    }
    Number number = value.numericValue();
    if (number instanceof Double || number instanceof Float) {
      return new BigDecimal(number.toString()).toPlainString();
    }
    return value.stringValue();
  }

  /** Unlike utf8ToString, it does not fail on bytes that are no text. */
  private static String asText(BytesRef bytes) {
    return new String(bytes.bytes, bytes.offset, bytes.length, StandardCharsets.UTF_8);
  }

  /** Returns the document's first value, or null if it has none. */
  String first(int doc, Document stored) throws IOException {
    IndexableField value = stored.getField(field);
    if (value != null) {
      return asText(value);
    }
    FieldInfo info = reader.getFieldInfos().fieldInfo(field);
    if (info == null) {
      return null;
    }
    // Doc values only run forwards and hits come in any order, hence a new iterator each time.
    switch (info.getDocValuesType()) {
      case NUMERIC:
      case SORTED_NUMERIC:
        SortedNumericDocValues numbers = DocValues.getSortedNumeric(reader, field);
        return numbers.advanceExact(doc) ? Long.toString(numbers.nextValue()) : null;
      case SORTED:
      case SORTED_SET:
        SortedSetDocValues texts = DocValues.getSortedSet(reader, field);
        return texts.advanceExact(doc) ? asText(texts.lookupOrd(texts.nextOrd())) : null;
      case BINARY:
        BinaryDocValues bytes = DocValues.getBinary(reader, field);
        return bytes.advanceExact(doc) ? asText(bytes.binaryValue()) : null;
      default:
        return point(doc);
    }
  }

  private String point(int doc) throws IOException {
    if (points == null) {
      PointValues tree = reader.getPointValues(field);
      if (tree == null || tree.getNumDimensions() != 1 || tree.getBytesPerDimension() > Long.BYTES) {
        return null;
      }
      points = leastPoints(tree);
    }
    return points[doc] == NO_POINT ? null : Long.toString(points[doc]);
  }

  private long[] leastPoints(PointValues tree) throws IOException {
    long[] least = new long[reader.maxDoc()];
    Arrays.fill(least, NO_POINT);
    tree.intersect(new PointValues.IntersectVisitor() {
      @Override
      public PointValues.Relation compare(byte[] min, byte[] max) {
        return PointValues.Relation.CELL_CROSSES_QUERY; // so that every value is shown
      }

      @Override
      public void visit(int doc) {
        throw new IllegalStateException("a point came without its value");
      }

      @Override
      public void visit(int doc, byte[] packed) {
        long value = packed.length == Long.BYTES ? LongPoint.decodeDimension(packed, 0) : IntPoint.decodeDimension(packed, 0);
        least[doc] = Math.min(least[doc], value);
      }
    });
    return least;
  }
}
