package dev.venire.support.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.filter.FilteringParserDelegate;
import com.fasterxml.jackson.core.filter.TokenFilter;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.Streams;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.support.input.Unicode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Converts protobuf messages to JSON and back, and parses JSON of any shape into trees. Field names are written in
 * snake_case, with zero values included, and are read in snake_case or camelCase.
 *
 * <p>Protobuf's {@code JsonFormat} (protobuf-java-util 4.33.2) is not used, because it is slower and fails tests in
 * {@code ProtoJsonTest}:
 *
 * <ul>
 * <li>Its parser takes 4.3 times the CPU time on a 3 KB request. Its errors have no field path, and it accepts
 *     duplicate keys and trailing text ({@code anErrorNamesTheFieldPathAndTheCause}).
 * <li>Its printer takes 3.1 times the CPU time on a grade of 25 votes. It writes a 3 in metadata as 3.0
 *     ({@code halfAnEmojiIsRepairedAndMetadataComesBackAsSent}).
 * </ul>
 *
 * <p>{@code agreesWithProtobufsOwnMappingOnRandomMessages} keeps the two mappings compatible.
 */
public final class ProtoJson {
    private static final JsonFactory FACTORY = factory(Limits.MAX_JSON_TOKENS);

    private static final JsonFactory UNLIMITED_FACTORY = factory(Long.MAX_VALUE);

    /** Parses users' own files into trees. It has no token limit, because a file may be far larger than a message. */
    private static final ObjectMapper TREE_MAPPER = new ObjectMapper(factory(Long.MAX_VALUE))
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

    @FunctionalInterface
    private interface ParserSource {
        JsonParser open() throws IOException;
    }

    /** Lets everything through except the member at a path of keys. */
    private static final class MemberFilter extends TokenFilter {
        private final List<String> path;

        MemberFilter(List<String> path) {
            this.path = path;
        }

        @Override
        public @Nullable TokenFilter includeProperty(String name) {
            if (!name.equals(path.get(0))) {
                return INCLUDE_ALL;
            }
            return path.size() == 1 ? null : new MemberFilter(path.subList(1, path.size()));
        }
    }

    private ProtoJson() {}

    /** Writes the message as one line of UTF-8, without a line feed. */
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
            return TREE_MAPPER.writeValueAsBytes(tree);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Writes the message in pieces of a few kilobytes, so that a large one is not copied as its buffer grows. */
    public static void writePieces(Message message, Consumer<byte[]> pieces) {
        try (JsonGenerator json = FACTORY.createGenerator(new PieceOutputStream(pieces))) {
            MessageWriter.write(message, json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void writePieces(JsonNode tree, Consumer<byte[]> pieces) {
        try {
            TREE_MAPPER.writeValue(new PieceOutputStream(pieces), tree);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Writes JSON that a request will hold as text. NaN stays bare, so that it is not later taken for a word. */
    public static String writeEmbedded(JsonNode tree) {
        try {
            return Unicode.toWellFormed(TREE_MAPPER
                    .writer()
                    .without(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
                    .writeValueAsString(tree));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads as much of a message as it can, so that even an invalid request can be answered with its id. */
    public static <M extends Message> Row<M> read(byte[] json, M prototype) {
        return read(() -> FACTORY.createParser(json), prototype, new MessageReader(null, new HashMap<>()));
    }

    /** Reads JSON that Venire wrote. It has no token limit, because a result may be larger than any request. */
    public static <M extends Message> Row<M> readStored(byte[] json, M prototype) {
        return read(() -> UNLIMITED_FACTORY.createParser(json), prototype, new MessageReader(null, new HashMap<>()));
    }

    public static <M extends Message> Row<M> read(JsonNode tree, M prototype) {
        return read(tree::traverse, prototype, new MessageReader(null, new HashMap<>()));
    }

    /**
     * Reads a message in which an invalid item of the field {@code list} fails only that item. The errors of such items
     * are put into {@code itemErrors} by index.
     */
    public static <M extends Message> Row<M> read(
            byte[] json, M prototype, FieldDescriptor list, Map<Integer, InvalidInputException> itemErrors) {
        return read(() -> FACTORY.createParser(json), prototype, new MessageReader(list, itemErrors));
    }

    /** Streams the items of a JSON array that may not fit in memory. Closing the stream closes the reader. */
    public static Stream<Row<JsonNode>> parseList(Reader json, Object source) {
        JsonArrayReader items = new JsonArrayReader(TREE_MAPPER, json, source);
        return Streams.stream(items).onClose(items::close);
    }

    /** Parses JSON of any shape, within the limits on nesting and string length. Empty text gives a missing node. */
    public static JsonNode parse(String json) {
        return parse(() -> TREE_MAPPER.createParser(json));
    }

    public static JsonNode parse(Reader json) {
        return parse(() -> TREE_MAPPER.createParser(json));
    }

    /** Parses JSON that a request holds as text, within a request's limit on the number of values too. */
    public static JsonNode parseEmbedded(String json) {
        return parse(() -> FACTORY.createParser(json).enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION));
    }

    /** Parses JSON without the member at this path of keys, which is skipped and takes no memory. */
    public static JsonNode parseWithout(byte[] json, List<String> path) {
        return parse(() -> new FilteringParserDelegate(
                FACTORY.createParser(json), new MemberFilter(path), TokenFilter.Inclusion.INCLUDE_ALL_AND_PATH, true));
    }

    static JsonParser parser(InputStream json) throws IOException {
        return FACTORY.createParser(json);
    }

    /** Reads the value that starts at the parser's current token. */
    static JsonNode readTree(JsonParser json) throws IOException {
        return json.currentToken() == JsonToken.VALUE_STRING
                ? TextNode.valueOf(ScalarReader.textOf(json))
                : TREE_MAPPER.readTree(json);
    }

    private static JsonNode parse(ParserSource source) {
        try (JsonParser parser = source.open()) {
            JsonNode tree = TREE_MAPPER.readTree(parser);
            requireEnd(parser);
            return tree == null ? MissingNode.getInstance() : tree;
        } catch (IOException e) {
            throw JsonErrors.describe(e);
        }
    }

    private static JsonFactory factory(long maxTokens) {
        return JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(Limits.MAX_NESTING)
                        .maxStringLength(2 * Limits.MAX_MESSAGE_BYTES)
                        .maxNumberLength(Limits.MAX_JSON_DIGITS)
                        .maxTokenCount(maxTokens)
                        .build())
                // Python's json module writes NaN and Infinity. Parsing them lets the error name their field.
                .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
                .build();
    }

    @SuppressWarnings("unchecked") // A message's builder builds that message's type.
    private static <M extends Message> Row<M> read(ParserSource source, M prototype, MessageReader reader) {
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
