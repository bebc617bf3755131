package dev.venire.llm.dialect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.llm.http.RetryAfter;
import dev.venire.support.input.Excerpt;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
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
    private static final int KIND_WORDS_LENGTH = 300;
    private static final int TOKEN_COUNTS_LENGTH = 600;
    private static final int OVERLOAD_WORDS_LENGTH = 80;
    private static final List<String> CODE_FIELDS =
            List.of("code", "type", "status", "reason", "error_type", "error_code", "quotaId");

    private static final Pattern BAD_KEY_CODE = Pattern.compile("api_key_invalid|invalid_api_key|authentication_error");
    private static final Pattern NO_CREDIT_CODE =
            Pattern.compile("insufficient_quota|credit_balance|spend_limit|usage_limit|billing_|perday");
    private static final Pattern NO_CREDIT_TEXT = Pattern.compile("credit balance is too low|api usage limits");
    private static final Pattern TOO_LONG_CODE =
            Pattern.compile("context_length|context_size|request_too_large|string_above_max");
    private static final Pattern TOO_LONG_TEXT = Pattern.compile("(maximum|model's) context length"
            + "|(prompt|input) (is )?too long|maximum number of tokens|context (size|window|limit)"
            + "|maximum (model|prompt|input|allowed) length|^request too large|reduce the length"
            + "|exceeded model token limit|`inputs` tokens \\+|`inputs` must have less than|range of input length");
    private static final Pattern REFUSED_CODE = Pattern.compile(
            "content_filter|(content|cyber|bio)_policy|invalid_prompt|refusal|moderation|data_inspection_failed");
    private static final Pattern REFUSED_TEXT = Pattern.compile(
            "was flagged|requires moderation|content filtering"
                    + "|content exists risk|(request|prompt|response) blocked(:| due to)|prompt injection"
                    + "|(blocked by|violated|violates|triggered) .{0,40}guardrail|guardrail.{0,40} (blocked|intervened|violat|triggered)");

    /** The account's own rules exclude the model, whatever the prompt is. */
    private static final Pattern EXCLUDED_TEXT = Pattern.compile("guardrail restrictions|data policy"
            + "|no allowed providers|providers have been ignored|(model|provider) allow-?list");

    private static final Pattern UNKNOWN_MODEL_TEXT =
            Pattern.compile("not a valid model|model .{0,100}(not found|does not exist)|unknown model");

    /** OpenAI and Groq answer with a 400 when the output limit ends a reply that has to fit a schema. */
    private static final Pattern CUT_OFF_TEXT =
            Pattern.compile("could not finish the message|max completion tokens reached");

    /** llama-cpp-python answers a request that it cannot parse with a 500. */
    private static final Pattern INVALID_CALL_TEXT = Pattern.compile("\\d+ validation errors?\\b");

    /** Groq's 498 and Anthropic's 529 are not standard statuses. */
    private static final Set<Integer> OVERLOADED_STATUSES = Set.of(498, 503, 529);

    private static final Pattern OVERLOADED_CODE = Pattern.compile(
            "overloaded|capacity_exceeded|(^| )unavailable( |$)|service_?unavailable|throttlingexception");
    private static final Pattern OVERLOADED_TEXT = Pattern.compile("queue is full|server (is )?busy|overloaded");

    static ErrorClassifier of(HttpEndpoint.Response response, JsonNode error) {
        int status = response.status() / 100 == 2 ? embeddedStatus(error) : response.status();
        String codes = CODE_FIELDS.stream()
                .flatMap(field -> error.findValuesAsText(field).stream())
                .collect(joining(" "));
        return new ErrorClassifier(response, status, codes.toLowerCase(Locale.ROOT), messageOf(response, error), error);
    }

    /**
     * The fault, or an empty reply if the error only says that the model wrote none that was usable. The submission may
     * have caused that, and asking again may mend it, as with any other bad reply.
     */
    Outcome outcome() {
        boolean cutOff = CUT_OFF_TEXT.matcher(messageStart(KIND_WORDS_LENGTH)).find()
                || CUT_OFF_TEXT
                        .matcher(error.path("failed_generation").asText(""))
                        .lookingAt();
        return cutOff || codes.contains("json_validate_failed")
                ? new Outcome.Reply("", cutOff, false, Usage.getDefaultInstance())
                : fault();
    }

    private Outcome.Fault fault() {
        String prefix = status == response.status() ? "HTTP " : "HTTP " + response.status() + " holding an error ";
        Kind kind = kind();
        String hint =
                kind == Kind.BAD_CALL && message.contains("response_format") ? " (try structured-output: false)" : "";
        return Outcome.Fault.of(kind, prefix + status + hint + (message.isEmpty() ? "" : ": " + message))
                .withRetryAfter(RetryAfter.of(response.headers(), error, Instant.now()))
                .withDetail(detail(kind).orElse(null))
                .withContextTokens(kind == Kind.TOO_LONG ? contextTokens() : 0);
    }

    /** llama.cpp gives the size of the context in a field of its own. */
    private int contextTokens() {
        return OverflowReader.contextTokens(messageStart(TOKEN_COUNTS_LENGTH))
                .orElse(error.path("n_ctx").asInt(0));
    }

    private Optional<FaultDetail> detail(Kind kind) {
        if (kind == Kind.TOO_LONG) {
            return OverflowReader.ofTooLong(messageStart(TOKEN_COUNTS_LENGTH));
        } else if (kind == Kind.BAD_CALL) {
            return OverflowReader.ofBadCall(messageStart(TOKEN_COUNTS_LENGTH));
        } else if ((kind == Kind.OUTAGE || kind == Kind.QUOTA) && isOverloaded()) {
            return Optional.of(new FaultDetail.Overloaded());
        }
        return kind == Kind.FORBIDDEN
                        && !EXCLUDED_TEXT
                                .matcher(messageStart(KIND_WORDS_LENGTH))
                                .find()
                ? Optional.of(new FaultDetail.UnexplainedDenial())
                : Optional.empty();
    }

    /** Only the start of a 4xx error's message is searched, because the rest may quote the submission. */
    private String messageStart(int length) {
        return status / 100 == 4 ? Excerpt.of(message, length).toLowerCase(Locale.ROOT) : "";
    }

    private Kind kind() {
        String messageStart = messageStart(KIND_WORDS_LENGTH);
        if (status == 401 || BAD_KEY_CODE.matcher(codes).find()) {
            return Kind.BAD_KEY;
        } else if (status == 402 || NO_CREDIT_CODE.matcher(codes).find()) {
            return Kind.NO_CREDIT;
        } else if (status == 404) {
            return kindOfNotFound(messageStart);
        } else if (status == 413 || TOO_LONG_CODE.matcher(codes).find()) {
            return Kind.TOO_LONG;
        } else if (REFUSED_CODE.matcher(codes).find()) {
            return Kind.REFUSED;
        }
        return kindByWords(messageStart);
    }

    /** Nothing in a prompt causes a 404, whichever words its message has. */
    private static Kind kindOfNotFound(String messageStart) {
        if (EXCLUDED_TEXT.matcher(messageStart).find()) {
            return Kind.FORBIDDEN;
        }
        // OpenRouter may have the model, but not with this call's parameters or attachments.
        return messageStart.startsWith("no endpoints found that") ? Kind.BAD_CALL : Kind.UNKNOWN_MODEL;
    }

    private Kind kindByWords(String messageStart) {
        if (NO_CREDIT_TEXT.matcher(messageStart).find()) {
            return Kind.NO_CREDIT;
        } else if (EXCLUDED_TEXT.matcher(messageStart).find()) {
            return Kind.FORBIDDEN;
        } else if (TOO_LONG_TEXT.matcher(messageStart).find() && !isThrottling(messageStart)) {
            return Kind.TOO_LONG;
        } else if (!error.isMissingNode() && REFUSED_TEXT.matcher(messageStart).find()) {
            return Kind.REFUSED;
        } else if (codes.contains("model_not_found")
                || UNKNOWN_MODEL_TEXT.matcher(messageStart).find()) {
            return Kind.UNKNOWN_MODEL;
        } else if (status == 403 && !error.isMissingNode()) {
            // A 403 that is not JSON is left out: it comes from a firewall, and says nothing about the account.
            return Kind.FORBIDDEN;
        } else if (status == 429 || codes.contains("rate_limit")) {
            return Kind.QUOTA;
        }
        return isTemporary() ? Kind.OUTAGE : Kind.BAD_CALL;
    }

    /** A 429 may advise shorter prompts, or name a "maximum number of tokens" per minute, when waiting would do. */
    private boolean isThrottling(String messageStart) {
        return status == 429 && !messageStart.contains("request too large");
    }

    private boolean isTemporary() {
        String hint = response.headers().get("x-should-retry");
        JsonNode retryable = error.path("availability").path("retryable");
        if (hint != null || retryable.isBoolean()) {
            return "true".equals(hint) || retryable.asBoolean();
        }
        return (status >= 500 && !INVALID_CALL_TEXT.matcher(message).lookingAt())
                || status == 408
                || status == 409
                || isOverloaded();
    }

    /** Words count only under a status that blames the server or the load, since other errors may quote the prompt. */
    private boolean isOverloaded() {
        String awsType = requireNonNullElse(response.headers().get("x-amzn-errortype"), "");
        String words = status >= 500 || status == 429 ? Excerpt.of(message, OVERLOAD_WORDS_LENGTH) : "";
        return OVERLOADED_STATUSES.contains(status)
                || OVERLOADED_CODE
                        .matcher(codes + " " + awsType.toLowerCase(Locale.ROOT))
                        .find()
                || OVERLOADED_TEXT.matcher(words.toLowerCase(Locale.ROOT)).find();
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
