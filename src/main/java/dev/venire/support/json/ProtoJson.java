package dev.venire.support.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.collect.Streams;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Messages to JSON and back. Names are written in snake_case, with zero values present, and read in either case. */
public final class ProtoJson {
    private static final JsonFactory FACTORY = factory(Limits.MAX_JSON_TOKENS);

    private static final JsonFactory UNLIMITED = factory(Long.MAX_VALUE);

    /** For the user's own files, which may be far larger than a message. */
    private static final ObjectMapper TREES = new ObjectMapper(factory(Long.MAX_VALUE))
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

    @FunctionalInterface
    private interface Source {
        JsonParser open() throws IOException;
    }

    private ProtoJson() {}

    /** One line of UTF-8, without its line feed. */
    public static byte[] write(Message message) {
        ByteArrayOutputStream out = new ByteArrayOutputStream(4096);
        try (JsonGenerator json = FACTORY.createGenerator(out)) {
            MessageWriter.write(message, json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toByteArray();
    }

    public static byte[] write(JsonNode tree) {
        try {
            return TREES.writeValueAsBytes(tree);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads as much of a message as can be read, so that even a bad one can be answered with its id. */
    public static <M extends Message> Row<M> read(byte[] json, M prototype) {
        return read(() -> FACTORY.createParser(json), prototype, new MessageReader(null, new HashMap<>()));
    }

    /** Reads what Venire itself wrote, which may be larger than any message that it takes. */
    public static <M extends Message> Row<M> readStored(byte[] json, M prototype) {
        return read(() -> UNLIMITED.createParser(json), prototype, new MessageReader(null, new HashMap<>()));
    }

    public static <M extends Message> Row<M> read(JsonNode tree, M prototype) {
        return read(tree::traverse, prototype, new MessageReader(null, new HashMap<>()));
    }

    /** Reads a message in which a bad item of one list spoils only itself. Such items' problems go into the map. */
    public static <M extends Message> Row<M> read(
            byte[] json, M prototype, FieldDescriptor list, Map<Integer, InvalidInputException> badItems) {
        return read(() -> FACTORY.createParser(json), prototype, new MessageReader(list, badItems));
    }

    /** The items of a list that is too large to hold, each with its line. The reader is closed with the stream. */
    public static Stream<Row<JsonNode>> parseList(Reader json, Object source) {
        JsonArrayReader items = new JsonArrayReader(TREES, json, source);
        return Streams.stream(items).onClose(items::close);
    }

    /** Parses JSON of any shape, under the same limits. Empty text is a missing node. */
    public static JsonNode parse(String json) {
        try (JsonParser parser = TREES.createParser(json)) {
            JsonNode tree = TREES.readTree(parser);
            requireEnd(parser);
            return tree == null ? MissingNode.getInstance() : tree;
        } catch (IOException e) {
            throw JsonErrors.describe(e);
        }
    }

    private static JsonFactory factory(long mostTokens) {
        return JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(Limits.MAX_NESTING)
                        .maxStringLength(2 * Limits.MAX_MESSAGE_BYTES)
                        .maxTokenCount(mostTokens)
                        .build())
                // Python's json module writes NaN and Infinity. Read, they can be refused with their field's path.
                .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                .build();
    }

    @SuppressWarnings("unchecked") // A message's builder builds that message's type.
    private static <M extends Message> Row<M> read(Source source, M prototype, MessageReader reader) {
        Message.Builder builder = prototype.newBuilderForType();
        InvalidInputException problem;
        try (JsonParser parser = source.open()) {
            problem = reader.readRoot(parser, builder);
            requireEnd(parser);
        } catch (InvalidInputException e) {
            problem = e;
        } catch (IOException e) {
            problem = JsonErrors.describe(e);
        }
        return new Row<>((M) builder.build(), problem, "");
    }

    static void requireEnd(JsonParser parser) throws IOException {
        if (parser.nextToken() != null) {
            throw new JsonParseException(parser, "more follows the end of the value");
        }
    }
}
