package dev.venire.support.memory;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import dev.venire.support.input.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * The measures of a message from which its memory is estimated. They are taken from its bytes, so that room can be
 * reserved before anything is decoded. Its length alone says too little: one character beyond Latin-1 doubles a Java
 * string, JSON turns a control character into six bytes, and two bytes of metadata become an object.
 *
 * @param encodedBytes the length of the message, after any decompression
 * @param stringBytes what its texts take as Java strings
 * @param longStringBytes the part of that which lies beyond the first {@link #SHORT_STRING_BYTES} of each string
 * @param escapeBytes what escaping its texts for JSON would add to its length
 * @param objects how many objects it decodes to
 * @param marks how many commas, brackets and line feeds its long texts have
 */
public record Footprint(
        long encodedBytes, long stringBytes, long longStringBytes, long escapeBytes, long objects, long marks) {

    /** Copies that last only while one thread works on a text are not counted up to this size. */
    public static final int SHORT_STRING_BYTES = 256 * 1024;

    public static final Footprint NONE = new Footprint(0, 0, 0, 0, 0, 0);

    private static final int BYTES_PER_OBJECT = 100;
    private static final int BYTES_PER_TREE_NODE = 50;

    public static Footprint ofJson(Iterable<byte[]> pieces) {
        return JsonScanner.measure(pieces);
    }

    /** Reads at most one byte more than a message may have. A malformed message is measured as far as it is valid. */
    public static Footprint ofProtobuf(InputStream encoded, Descriptor type) throws IOException {
        return ProtobufScanner.measure(encoded, type);
    }

    public static Footprint ofProtobuf(ByteString encoded, Descriptor type) {
        try {
            return ProtobufScanner.measureAll(encoded, type);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Measures a message that is decoded already, which briefly takes a copy of it. */
    public static Footprint of(Message message) {
        return ofProtobuf(message.toByteString(), message.getDescriptorForType());
    }

    /** Measures texts that will be joined into one string, which is wide if any of them is. */
    public static Footprint ofJoined(List<String> texts) {
        TextMeter meter = new TextMeter();
        texts.forEach(meter::addString);
        return meter.joined();
    }

    /** What the decoded message holds, together with one encoded copy, such as the one that is stored. */
    public long toHold() {
        return encodedBytes + stringBytes + BYTES_PER_OBJECT * Math.min(objects, Limits.MAX_JSON_TOKENS);
    }

    /** The peak while the message is decoded. Java makes two more copies of a text on its way to a string. */
    public long toDecode() {
        return toHold() + 2 * longStringBytes;
    }

    /**
     * The peak while a request is decoded and then parsed. It keeps a second copy of each text, without its thinking.
     * Splitting that off takes three more, and a text that holds JSON or a diff becomes an object for each mark.
     */
    public long toParse() {
        return toHold()
                + stringBytes
                + Math.max(3 * longStringBytes, BYTES_PER_OBJECT * Math.min(marks, Limits.MAX_JSON_TOKENS));
    }

    /** Like {@link #toParse}, for JSON that is first read into a tree, which may have any number of nodes. */
    public long toParseAsTree() {
        return encodedBytes + 2 * stringBytes + 3 * longStringBytes + BYTES_PER_TREE_NODE * objects;
    }

    /**
     * What it takes to have texts judged: the prompt, the form in which quotations are looked for, and the body of the
     * call for each API. Joining many short texts takes the passing copies that {@link #toParse} counts for a long one.
     */
    public long toJudge(int apis) {
        long joined = Math.max(0, stringBytes - longStringBytes - SHORT_STRING_BYTES);
        return 2 * stringBytes + 2 * joined + apis * (encodedBytes + escapeBytes);
    }

    /** The peak while a stored message is decoded and then sent, perhaps as JSON. */
    public long toSend() {
        return toHold() + stringBytes + Math.max(longStringBytes, escapeBytes);
    }
}
