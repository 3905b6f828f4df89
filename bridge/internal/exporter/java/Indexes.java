import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.IndexFormatTooOldException;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.MultiReader;
import org.apache.lucene.index.MultiTerms;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.index.SoftDeletesDirectoryReaderWrapper;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.Version;

/** Opens an index and checks it, naming the cause of any failure. */
final class Indexes {
  private Indexes() {}

  /** Opens shards as one index, whose statistics are their sums. */
  static IndexReader open(List<String> shards) throws IOException {
    IndexReader[] readers = new IndexReader[shards.size()];
    for (int i = 0; i < readers.length; i++) {
      readers[i] = open(shards.get(i));
    }
    return new MultiReader(readers);
  }

  private static DirectoryReader open(String folder) throws IOException {
    Directory directory = FSDirectory.open(Path.of(folder));
    String commit = SegmentInfos.getLastCommitSegmentsFileName(directory);
    if (commit == null) {
      throw new Refusal(folder + " is not a Lucene index: it has no segments_N file");
    }
    DirectoryReader reader;
    try {
      reader = DirectoryReader.open(directory);
    } catch (IOException | IllegalArgumentException e) {
      throw new Refusal(whyUnreadable(Path.of(folder, commit), e));
    }
    String softDeletes = FieldInfos.getMergedFieldInfos(reader).getSoftDeletesField();
    return softDeletes == null ? reader : new SoftDeletesDirectoryReaderWrapper(reader, softDeletes);
  }

  private static String whyUnreadable(Path commit, Exception cause) {
    Version written = writtenBy(commit);
    String versions = "the index was written by Lucene " + written + " and the jars are Lucene " + Version.LATEST;
    if (written != null && !Version.LATEST.onOrAfter(written)) {
      return "the jars are too old: " + versions + "; give --classpath the jars that wrote it";
    }
    if (cause instanceof IndexFormatTooOldException || written != null && written.major < Version.LATEST.major - 1) {
      return "the jars are too new for this index; give --classpath the jars that wrote it: "
          + (written == null ? cause.getMessage() : versions);
    }
    if (written != null && cause instanceof IllegalArgumentException) {
      return "the jars lack a codec: " + versions
          + "; add lucene-backward-codecs, or the codec's own jar, to --classpath (" + cause.getMessage() + ")";
    }
    return "cannot open the index " + commit.getParent() + ": " + cause;
  }

  /** Reads the version in a commit's header, which Lucene will not tell once it has refused the index. */
  private static Version writtenBy(Path commit) {
    final int magic = 0x3fd76c17;
    final int formatAndIdBytes = 4 + 16;
    try (DataInputStream in = new DataInputStream(Files.newInputStream(commit))) {
      if (in.readInt() != magic) {
        return null;
      }
      in.readNBytes(in.readUnsignedByte() + formatAndIdBytes); // the codec's name comes first
      in.readNBytes(in.readUnsignedByte()); // the generation
      return Version.fromBits(in.readUnsignedByte(), in.readUnsignedByte(), in.readUnsignedByte());
    } catch (IOException | IllegalArgumentException e) {
      return null;
    }
  }

  static void checkFields(IndexReader reader, Request request) throws IOException {
    if (reader.numDocs() == 0) {
      throw new Refusal("the index " + String.join(", ", request.shards) + " has no documents");
    }
    Set<String> all = new TreeSet<>();
    Set<String> indexed = new TreeSet<>();
    for (FieldInfo info : FieldInfos.getMergedFieldInfos(reader)) {
      all.add(info.name);
      if (info.getIndexOptions() != IndexOptions.NONE && MultiTerms.getTerms(reader, info.name) != null) {
        indexed.add(info.name);
      }
    }
    require(indexed, request.field, "indexed field", "--field");
    if (request.idField.equals("id") && !all.contains("id") && all.contains(Ids.SERVER_FIELD)) {
      request.idField = Ids.SERVER_FIELD;
    }
    require(all, request.idField, "field", "--id-field");
    if (!request.textField.isEmpty()) {
      require(all, request.textField, "field", "--text-field");
    }
    if (!request.dateField.isEmpty()) {
      require(all, request.dateField, "field", "--date-field");
    }
    if (!request.vectorField.isEmpty()) {
      require(withVectors(reader, all), request.vectorField, "vector field", "--vector-field");
    }
  }

  private static Set<String> withVectors(IndexReader reader, Set<String> fields) throws IOException {
    Set<String> found = new TreeSet<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      for (String field : fields) {
        if (new Vectors(leaf.reader(), field).exist()) {
          found.add(field);
        }
      }
    }
    if (found.isEmpty()) {
      throw new Refusal("the index has no vector field, so leave --vector-field out");
    }
    return found;
  }

  private static void require(Set<String> fields, String name, String kind, String flag) {
    if (!fields.contains(name)) {
      throw new Refusal("the index has no " + kind + " \"" + name + "\"; give " + flag + " one of: " + String.join(", ", fields));
    }
  }
}
