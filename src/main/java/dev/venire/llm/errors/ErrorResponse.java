package dev.venire.llm.errors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.support.input.Excerpt;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * The parts of a provider's error, wherever in the response its API puts them.
 *
 * @param status the HTTP status or, for an error inside a 2xx response, the status that the error itself implies
 * @param codes the values of the error's machine-readable fields, joined and in lower case
 */
record ErrorResponse(HttpEndpoint.Response response, int status, String codes, String message, JsonNode json) {
    private static final int MAX_MESSAGE_LENGTH = 2_000;
    private static final List<String> CODE_FIELDS =
            List.of("code", "type", "status", "reason", "error_type", "error_code", "quotaId");

    static ErrorResponse of(HttpEndpoint.Response response, JsonNode json) {
        int status = response.status() / 100 == 2 ? embeddedStatus(json) : response.status();
        String codes = Stream.concat(
                        CODE_FIELDS.stream().flatMap(field -> json.findValuesAsText(field).stream()),
                        response.headers().getAll("x-amzn-errortype").stream())
                .collect(joining(" "));
        return new ErrorResponse(response, status, codes.toLowerCase(Locale.ROOT), messageOf(response, json), json);
    }

    /** The start of the message, in lower case. The rest is never searched, because it may quote the submission. */
    String messageStart(int length) {
        return Excerpt.of(message, length).toLowerCase(Locale.ROOT);
    }

    private static int embeddedStatus(JsonNode json) {
        int code = json.path("code").asInt(0);
        if (code >= 400 && code < 600) {
            return code;
        }
        return json.path("type").asText().equals("invalid_request_error") ? 400 : 502;
    }

    private static String messageOf(HttpEndpoint.Response response, JsonNode json) {
        // Some of Bedrock's errors spell the field with a capital.
        String message = json.isTextual()
                ? json.asText()
                : json.path("message").asText(json.path("Message").asText(""));
        if (message.isBlank()) {
            message = new String(response.body(), 0, Math.min(MAX_MESSAGE_LENGTH, response.body().length), UTF_8);
        }
        String parameter = json.path("param").asText("");
        String upstream = json.path("metadata").path("raw").asText("");
        return Excerpt.oneLine(
                        message + (message.contains(parameter) ? "" : " (parameter " + parameter + ")") + " "
                                + upstream,
                        MAX_MESSAGE_LENGTH)
                .strip();
    }
}
