package dev.venire.llm.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.primitives.Ints;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.errors.ErrorClassifier;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.io.IOException;
import java.util.List;

/**
 * Turns an HTTP response into a reply or a fault. A body that contains an error is an error under any status, even 200,
 * and its text is never read as a reply.
 */
public final class ResponseDecoder {
    private ResponseDecoder() {}

    public static Outcome decode(HttpEndpoint.Response response, Dialect dialect) {
        JsonNode body = parse(response.body());
        JsonNode error = findError(body);
        if (response.status() / 100 != 2 || !error.isMissingNode()) {
            Outcome outcome = new ErrorClassifier(response, error.isMissingNode() ? body : error).outcome();
            // An error partway through a reply is billed like any other reply.
            Usage usage = dialect.usage(body);
            boolean billed = usage.getInputTokens() > 0 || usage.getOutputTokens() > 0 || usage.getCostUsd() > 0;
            return billed ? outcome.withUsage(usage) : outcome;
        }
        if (!body.isObject()) {
            return Outcome.Fault.of(Kind.OUTAGE, "HTTP " + response.status() + " with a body that is not a JSON object")
                    .withUnknownCost();
        }
        // So is a refusal. If it comes without a usage, its cost is unknown.
        Outcome outcome = dialect.decode(body);
        return outcome instanceof Outcome.Fault ? outcome.withUsage(dialect.usage(body)) : outcome;
    }

    /** Reads a token count, which is 0 if none was reported. It is clamped so that a sum of counts cannot overflow. */
    static int tokenCount(JsonNode reported) {
        return Ints.constrainToRange(reported.asInt(0), 0, Integer.MAX_VALUE / 4);
    }

    /** Joins the text blocks of a message, and leaves out its thinking blocks. */
    static String joinTextBlocks(JsonNode blocks) {
        return blocks.valueStream()
                .filter(block -> block.path("type").asText().equals("text"))
                .map(block -> block.path("text").asText(""))
                .collect(joining());
    }

    private static JsonNode parse(byte[] body) {
        try {
            JsonNode json = JsonText.MAPPER.readTree(body);
            return json.isArray() && json.path(0).has("error") ? json.get(0) : json;
        } catch (IOException e) {
            return findErrorEvent(new String(body, UTF_8));
        }
    }

    /**
     * Finds the last error in a body of server-sent events. Venire never asks for a stream, but a gateway that sends
     * one anyway puts its error in the last event.
     */
    private static JsonNode findErrorEvent(String body) {
        String lastEvent = body.lines()
                .filter(line -> line.startsWith("data:") && line.contains("\"error\""))
                .reduce("data:", (earlier, later) -> later);
        try {
            JsonNode event = JsonText.MAPPER.readTree(lastEvent.substring("data:".length()));
            return findError(event).isMissingNode() ? MissingNode.getInstance() : event;
        } catch (IOException e) {
            return MissingNode.getInstance();
        }
    }

    private static JsonNode findError(JsonNode body) {
        for (JsonNode error :
                List.of(body.path("error"), body.path("choices").path(0).path("error"))) {
            if (!error.isEmpty() || (error.isTextual() && !error.asText().isBlank())) {
                return error;
            }
        }
        return body.path("object").asText().equals("error") ? body : MissingNode.getInstance();
    }
}
