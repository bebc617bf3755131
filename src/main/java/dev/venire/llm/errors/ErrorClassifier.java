package dev.venire.llm.errors;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.llm.http.RetryAfter;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.time.Instant;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Works out which kind of failure a provider's error response is. The HTTP status is not enough: a bad key can be a
 * 400, and a 429 can mean throttling, an account without credit, or a prompt that will never fit.
 */
public final class ErrorClassifier {
    private static final int KIND_WORDS_LENGTH = 300;
    private static final int TOKEN_COUNTS_LENGTH = 600;

    private static final Pattern BAD_KEY_CODE = Pattern.compile("api_key_invalid|invalid_api_key|authentication_error");
    /** Bedrock answers a key that is wrong or has expired with a 403, and xAI with a 400. */
    private static final Pattern BAD_KEY_TEXT =
            Pattern.compile("bearer token has expired|authentication failed: |incorrect api key provided");

    private static final Pattern NO_CREDIT_CODE =
            Pattern.compile("insufficient_quota|credit_balance|spend_limit|usage_limit|billing_|perday");
    private static final Pattern NO_CREDIT_TEXT = Pattern.compile("credit balance is too low|api usage limits");
    private static final Pattern TOO_LONG_CODE =
            Pattern.compile("context_length|context_size|request_too_large|string_above_max");
    private static final Pattern TOO_LONG_TEXT = Pattern.compile("(maximum|model's) context length"
            + "|(prompt|input) (is )?too long|maximum number of tokens|context (size|window|limit)"
            + "|maximum (model|prompt|input|allowed) length|^request too large|reduce the length"
            + "|exceeded model token limit|`inputs` tokens \\+|`inputs` must have less than|range of input length"
            + "|too many input tokens|exceeds the context length|max context length");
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

    /** A gateway gave up waiting for the model, which may have finished and been billed. */
    private static final Set<Integer> GATEWAY_TIMEOUTS = Set.of(504, 524);

    private final ErrorResponse error;
    private final int status;
    private final String codes;

    public ErrorClassifier(HttpEndpoint.Response response, JsonNode json) {
        this.error = ErrorResponse.of(response, json);
        this.status = error.status();
        this.codes = error.codes();
    }

    /**
     * The fault, or an empty reply if the error only says that the model wrote none that was usable. The submission may
     * have caused that, and asking again may mend it, as with any other bad reply.
     */
    public Outcome outcome() {
        boolean cutOff = CUT_OFF_TEXT.matcher(messageStart(KIND_WORDS_LENGTH)).find()
                || CUT_OFF_TEXT
                        .matcher(error.json().path("failed_generation").asText(""))
                        .lookingAt();
        return cutOff || codes.contains("json_validate_failed")
                ? new Outcome.Reply("", cutOff, false, Usage.getDefaultInstance())
                : fault();
    }

    private Outcome.Fault fault() {
        HttpEndpoint.Response response = error.response();
        String message = error.message();
        String prefix = status == response.status() ? "HTTP " : "HTTP " + response.status() + " holding an error ";
        Kind kind = kind();
        String hint =
                kind == Kind.BAD_CALL && message.contains("response_format") ? " (try structured-output: false)" : "";
        Outcome.Fault fault = Outcome.Fault.of(kind, prefix + status + hint + (message.isEmpty() ? "" : ": " + message))
                .withRetryAfter(RetryAfter.of(response.headers(), error.json(), Instant.now()))
                .withDetail(detail(kind).orElse(null))
                .withContextTokens(kind == Kind.TOO_LONG ? contextTokens() : 0);
        return GATEWAY_TIMEOUTS.contains(status) ? fault.withUnknownCost() : fault;
    }

    /** llama.cpp gives the size of the context in a field of its own. */
    private int contextTokens() {
        return OverflowReader.contextTokens(messageStart(TOKEN_COUNTS_LENGTH))
                .orElse(error.json().path("n_ctx").asInt(0));
    }

    private Optional<FaultDetail> detail(Kind kind) {
        return switch (kind) {
            case TOO_LONG -> OverflowReader.ofTooLong(messageStart(TOKEN_COUNTS_LENGTH));
            case BAD_CALL ->
                OverflowReader.ofBadCall(messageStart(TOKEN_COUNTS_LENGTH))
                        .or(() -> UnsupportedFeatureReader.read(error));
            // Any words but those of a 404 may be quoted from the prompt, so a call without it has to confirm them.
            case FORBIDDEN -> status == 404 ? Optional.empty() : Optional.of(new FaultDetail.UnexplainedDenial());
            case NO_CREDIT -> modelQuota();
            case QUOTA -> modelQuota().or(this::overload);
            case OUTAGE -> overload();
            default -> Optional.empty();
        };
    }

    private Optional<FaultDetail> modelQuota() {
        return CapacityReader.isQuotaOfOneModel(error) ? Optional.of(new FaultDetail.ModelQuota()) : Optional.empty();
    }

    private Optional<FaultDetail> overload() {
        return CapacityReader.isOverloaded(error) ? Optional.of(new FaultDetail.Overloaded()) : Optional.empty();
    }

    /** Words decide the kind only of a 4xx error. */
    private String messageStart(int length) {
        return status / 100 == 4 ? error.messageStart(length) : "";
    }

    private Kind kind() {
        String messageStart = messageStart(KIND_WORDS_LENGTH);
        if (status == 401
                || BAD_KEY_CODE.matcher(codes).find()
                || BAD_KEY_TEXT.matcher(messageStart).lookingAt()) {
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
        } else if (!error.json().isMissingNode()
                && REFUSED_TEXT.matcher(messageStart).find()) {
            return Kind.REFUSED;
        } else if (codes.contains("model_not_found")
                || UNKNOWN_MODEL_TEXT.matcher(messageStart).find()) {
            return Kind.UNKNOWN_MODEL;
        } else if (status == 403 && !error.json().isMissingNode()) {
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
        String hint = error.response().headers().get("x-should-retry");
        JsonNode retryable = error.json().path("availability").path("retryable");
        if (hint != null || retryable.isBoolean()) {
            return "true".equals(hint) || retryable.asBoolean();
        }
        return (status >= 500 && !UnsupportedFeatureReader.isRejectionAs500(error))
                || status == 408
                || status == 409
                || CapacityReader.isOverloaded(error);
    }
}
