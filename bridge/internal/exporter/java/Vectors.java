import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.BytesRef;

/** Reads a segment's vector field by reflection, since Lucene 8 has none, and 9.5 and 10 each changed the methods. */
final class Vectors {
  private Object values;
  private DocIdSetIterator docs = DocIdSetIterator.empty();
  private Method read;
  /** Gives the place of the current document's vector, from Lucene 10 on. */
  private Method place;

  Vectors(LeafReader reader, String field) throws IOException {
    if (field.isEmpty()) {
      return;
    }
    for (String name : List.of("getFloatVectorValues", "getByteVectorValues", "getVectorValues")) {
      Method open = find(LeafReader.class, name);
      values = open == null ? null : call(open, reader, field);
      if (values != null) {
        adopt(open.getReturnType());
        return;
      }
    }
  }

  private void adopt(Class<?> type) throws IOException {
    read = find(type, "vectorValue");
    if (values instanceof DocIdSetIterator) {
      docs = (DocIdSetIterator) values;
      return;
    }
    Method iterator = find(type, "iterator");
    docs = (DocIdSetIterator) call(iterator, values);
    place = find(iterator.getReturnType(), "index");
  }

  boolean exist() {
    return values != null;
  }

  /** Returns little-endian floats, or no bytes if the document has none. Ask in ascending order. */
  BytesRef of(int doc) throws IOException {
    // Not every version's iterator can advance.
    while (docs.docID() < doc) {
      docs.nextDoc();
    }
    if (docs.docID() != doc) {
      return new BytesRef();
    }
    Object vector = place == null ? call(read, values) : call(read, values, call(place, docs));
    float[] floats = vector instanceof byte[] ? widened((byte[]) vector) : (float[]) vector;
    ByteBuffer packed = ByteBuffer.allocate(Float.BYTES * floats.length).order(ByteOrder.LITTLE_ENDIAN);
    packed.asFloatBuffer().put(floats);
    return new BytesRef(packed.array());
  }

  private static float[] widened(byte[] bytes) {
    float[] floats = new float[bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      floats[i] = bytes[i];
    }
    return floats;
  }

  private static Method find(Class<?> type, String name) {
    return Arrays.stream(type.getMethods()).filter(method -> method.getName().equals(name)).findFirst().orElse(null);
  }

  private static Object call(Method method, Object target, Object... arguments) throws IOException {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw new IOException(e.getCause());
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
