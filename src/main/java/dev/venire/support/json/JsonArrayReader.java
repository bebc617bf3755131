package dev.venire.support.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.AbstractIterator;
import dev.venire.support.input.Row;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a JSON array one item at a time. Malformed JSON ends the iteration with an exception, because nothing after it
 * can be trusted.
 */
final class JsonArrayReader extends AbstractIterator<Row<JsonNode>> {
    private final ObjectMapper mapper;
    private final JsonParser parser;
    private final Object source;
    private int index;

    JsonArrayReader(ObjectMapper mapper, Reader json, Object source) {
        this.mapper = mapper;
        this.source = source;
        try {
            parser = mapper.createParser(json);
            parser.nextToken();
        } catch (IOException e) {
            throw JsonErrors.describe(e).inSource(source);
        }
    }

    @Override
    protected @Nullable Row<JsonNode> computeNext() {
        try {
            if (parser.nextToken() == JsonToken.END_ARRAY) {
                ProtoJson.requireEnd(parser);
                return endOfData();
            }
            String origin = source + ":" + parser.currentTokenLocation().getLineNr() + ": [" + index++ + "]";
            return Row.<JsonNode>of(mapper.readTree(parser)).withOrigin(origin);
        } catch (IOException e) {
            throw JsonErrors.describe(e).inSource(source);
        }
    }

    void close() {
        try {
            parser.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
