package dev.venire.llm.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.llm.http.RetryAfter;
import dev.venire.support.input.Excerpt;
import dev.venire.v1.Failure.Kind;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Works out which kind of failure a provider's error response is. The HTTP status is not enough: a bad key can be a
 * 400, and a 429 can mean throttling, an account without credit, or a prompt that will never fit.
 *
 * @param status the HTTP status or, for an error inside a 2xx response, the status that the error itself implies
 * @param codes the values of the error's machine-readable fields, joined and in lower case
 */
record ErrorClassifier(HttpEndpoint.Response response, int status, String codes, String message, JsonNode error) {
    private static final int MAX_MESSAGE_LENGTH = 2_000;
    private static final List<String> CODE_FIELDS =
            List.of("code", "type", "status", "reason", "error_type", "error_code", "quotaId");

    private static final Pattern BAD_KEY_CODE = Pattern.compile("api_key_invalid|invalid_api_key|authentication_error");
    private static final Pattern NO_CREDIT_CODE =
            Pattern.compile("insufficient_quota|credit_balance|spend_limit|usage_limit|billing_|perday");
    private static final Pattern NO_CREDIT_TEXT = Pattern.compile("credit balance is too low|api usage limits");
    private static final Pattern TOO_LONG_CODE =
            Pattern.compile("context_length|context_size|request_too_large|string_above_max");
    private static final Pattern TOO_LONG_TEXT = Pattern.compile("maximum context length|model's context length"
            + "|prompt is too long|maximum number of tokens|context (size|window|limit)"
            + "|maximum model length|^request too large");
    private static final Pattern REFUSED_CODE =
            Pattern.compile("content_filter|content_policy|invalid_prompt|refusal|moderation");
    private static final Pattern REFUSED_TEXT = Pattern.compile("was flagged|requires moderation|guardrail");
    private static final Pattern UNKNOWN_MODEL_TEXT =
            Pattern.compile("not a valid model|model .{0,100}(not found|does not exist)|unknown model");

    /** llama-cpp-python answers a request that it cannot parse with a 500. */
    private static final Pattern INVALID_CALL_TEXT = Pattern.compile("\\d+ validation errors?\\b");

    static ErrorClassifier of(HttpEndpoint.Response response, JsonNode error) {
        int status = response.status() / 100 == 2 ? embeddedStatus(error) : response.status();
        String codes = CODE_FIELDS.stream()
                .flatMap(field -> error.findValuesAsText(field).stream())
                .collect(joining(" "));
        return new ErrorClassifier(response, status, codes.toLowerCase(Locale.ROOT), messageOf(response, error), error);
    }

    Outcome.Fault fault() {
        String prefix = status == response.status() ? "HTTP " : "HTTP " + response.status() + " holding an error ";
        Kind kind = kind();
        String hint =
                kind == Kind.BAD_CALL && message.contains("response_format") ? " (try structured-output: false)" : "";
        return Outcome.Fault.of(kind, prefix + status + hint + (message.isEmpty() ? "" : ": " + message))
                .withRetryAfter(RetryAfter.of(response.headers(), error, Instant.now()));
    }

    private Kind kind() {
        // Only the start of a 4xx error's message is searched, because the rest may quote the submission.
        String messageStart = status / 100 == 4 ? Excerpt.of(message, 300).toLowerCase(Locale.ROOT) : "";
        if (status == 401 || BAD_KEY_CODE.matcher(codes).find()) {
            return Kind.BAD_KEY;
        } else if (status == 402
                || NO_CREDIT_CODE.matcher(codes).find()
                || NO_CREDIT_TEXT.matcher(messageStart).find()) {
            return Kind.NO_CREDIT;
        } else if (status == 413
                || TOO_LONG_CODE.matcher(codes).find()
                || TOO_LONG_TEXT.matcher(messageStart).find()) {
            return Kind.TOO_LONG;
        } else if (REFUSED_CODE.matcher(codes).find()
                || REFUSED_TEXT.matcher(messageStart).find()) {
            return Kind.REFUSED;
        } else if (messageStart.startsWith("no endpoints found that")) {
            // OpenRouter has the model, but not with this call's parameters or attachments.
            return Kind.BAD_CALL;
        } else if (status == 404
                || codes.contains("model_not_found")
                || UNKNOWN_MODEL_TEXT.matcher(messageStart).find()) {
            return Kind.UNKNOWN_MODEL;
        } else if (status == 403 && !error.isMissingNode()) {
            // A 403 that is not JSON is left out: it comes from a firewall, which may be blocking only this prompt.
            return Kind.FORBIDDEN;
        } else if (status == 429 || codes.contains("rate_limit")) {
            return Kind.QUOTA;
        }
        return isTemporary() ? Kind.OUTAGE : Kind.BAD_CALL;
    }

    private boolean isTemporary() {
        String hint = response.headers().get("x-should-retry");
        JsonNode retryable = error.path("availability").path("retryable");
        if (hint != null || retryable.isBoolean()) {
            return "true".equals(hint) || retryable.asBoolean();
        }
        return (status >= 500 && !INVALID_CALL_TEXT.matcher(message).lookingAt()) || status == 408 || status == 409;
    }

    private static int embeddedStatus(JsonNode error) {
        int code = error.path("code").asInt(0);
        if (code >= 400 && code < 600) {
            return code;
        }
        return error.path("type").asText().equals("invalid_request_error") ? 400 : 502;
    }

    private static String messageOf(HttpEndpoint.Response response, JsonNode error) {
        String message =
                error.isTextual() ? error.asText() : error.path("message").asText("");
        if (message.isBlank()) {
            message = new String(response.body(), 0, Math.min(MAX_MESSAGE_LENGTH, response.body().length), UTF_8);
        }
        String parameter = error.path("param").asText("");
        String upstream = error.path("metadata").path("raw").asText("");
        return Excerpt.oneLine(
                        message + (message.contains(parameter) ? "" : " (parameter " + parameter + ")") + " "
                                + upstream,
                        MAX_MESSAGE_LENGTH)
                .strip();
    }
}
