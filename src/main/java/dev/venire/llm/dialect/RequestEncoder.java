package dev.venire.llm.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.llm.call.ModelCall;
import dev.venire.support.json.ProtoJson;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Builds one judge's request bodies from three pieces, each made once: the judge's, the grade's and the criterion's. */
public final class RequestEncoder {
    /** There are few of these: the output cap and its larger retry, with each schema or none. */
    private record Variant(int maxOutputTokens, @Nullable String schema) {}

    private record Tail(String question, String closing) {}

    private final Dialect dialect;
    private final ObjectNode extraBody;
    private final Map<Variant, byte[]> heads = new ConcurrentHashMap<>();

    public RequestEncoder(Dialect dialect, ObjectNode extraBody) {
        this.dialect = dialect;
        this.extraBody = extraBody;
    }

    public byte[][] encode(ModelCall call) {
        return new byte[][] {
            heads.computeIfAbsent(new Variant(call.maxOutputTokens(), call.schema()), this::head),
            dialect.opening(call.prefix()),
            call.prefix().encoded(new Tail(call.question(), dialect.closing(call.prefix())), RequestEncoder::tail)
        };
    }

    private static byte[] tail(Tail tail) {
        return new JsonText(tail.question().length() + 64)
                .text(tail.question())
                .raw(tail.closing())
                .raw('}')
                .bytes();
    }

    private byte[] head(Variant variant) {
        JsonNode schema = variant.schema() == null ? null : ProtoJson.parse(variant.schema());
        ObjectNode parameters = merge(dialect.parameters(variant.maxOutputTokens(), schema), extraBody);
        String whole = parameters.toString();
        return (whole.substring(0, whole.length() - 1) + (parameters.isEmpty() ? "" : ",")).getBytes(UTF_8);
    }

    /** A JSON merge patch: objects are merged, null removes a member, and anything else replaces it. */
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
