package dev.venire.llm.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.RequestForm;
import dev.venire.support.json.ProtoJson;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Builds one judge's request bodies. A body has three pieces, each of which is encoded once and then reused: the
 * judge's parameters (the head), the grade's prompt prefix, and the criterion's question (the tail).
 */
public final class RequestEncoder {
    /** The usual heads are few, but an output limit that was fitted to one prompt can have any value. */
    private static final int MAX_CACHED_HEADS = 1_000;

    /** What a head depends on. */
    private record HeadKey(
            RequestForm form, int maxOutputTokens, @Nullable String schema) {}

    private record Tail(String question, String promptEnd) {}

    private final Dialect dialect;
    private final ObjectNode extraBody;
    private final Map<HeadKey, byte[]> heads = new ConcurrentHashMap<>();

    public RequestEncoder(Dialect dialect, ObjectNode extraBody) {
        this.dialect = dialect;
        this.extraBody = extraBody;
    }

    public byte[][] encode(ModelCall call) {
        return new byte[][] {
            head(new HeadKey(call.form(), call.maxOutputTokens(), call.schema())),
            dialect.promptStart(call.form(), call.prefix()),
            call.prefix()
                    .encoded(
                            new Tail(call.question(), dialect.promptEnd(call.form(), call.prefix())),
                            RequestEncoder::encodeTail)
        };
    }

    private byte[] head(HeadKey key) {
        byte[] cached = heads.get(key);
        if (cached != null) {
            return cached;
        } else if (heads.size() >= MAX_CACHED_HEADS) {
            heads.clear();
        }
        return heads.computeIfAbsent(key, this::encodeHead);
    }

    private static byte[] encodeTail(Tail tail) {
        return new JsonText(tail.question().length() + 64)
                .escaped(tail.question())
                .raw(tail.promptEnd())
                .raw('}')
                .bytes();
    }

    /** Encodes the parameters as a JSON object that is left open for the prompt's fields. */
    private byte[] encodeHead(HeadKey key) {
        JsonNode schema = key.schema() == null ? null : ProtoJson.parse(key.schema());
        ObjectNode parameters = merge(dialect.parameters(key.form(), key.maxOutputTokens(), schema), extraBody);
        String json = parameters.toString();
        return (json.substring(0, json.length() - 1) + (parameters.isEmpty() ? "" : ",")).getBytes(UTF_8);
    }

    /** Applies a JSON merge patch: objects are merged, null removes a field, and any other value replaces it. */
    private static ObjectNode merge(ObjectNode target, JsonNode patch) {
        patch.forEachEntry((name, value) -> {
            if (value.isNull()) {
                target.remove(name);
            } else if (value.isObject() && target.get(name) instanceof ObjectNode inner) {
                merge(inner, value);
            } else {
                target.set(name, value);
            }
        });
        return target;
    }
}
