package dev.venire.llm.errors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Failure.Kind;
import io.vertx.core.MultiMap;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The wordings are those of providers' source code, or of their users' reports. */
class ErrorClassifierTest {
    @ParameterizedTest(name = "{0}: {3}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            xAI       | 400 | TOO_LONG            | This model's maximum prompt length is 131072 but the request contains 537812 tokens.
            Groq      | 400 | TOO_LONG UnknownExcess | Please reduce the length of the messages or completion.
            Moonshot  | 400 | TOO_LONG ExcessTokens | Invalid request: Your request exceeded model token limit: 262144 (requested: 265424)
            Bedrock   | 400 | TOO_LONG            | Input is too long for requested model.
            Bedrock   | 400 | TOO_LONG            | Too many input tokens. Max input tokens: 8192, request input token count: 9000
            Together  | 422 | TOO_LONG RoomForOutput | Input validation error: `inputs` tokens + `max_new_tokens` must be <= 4096. Given: 17 `inputs` tokens and 10000 `max_new_tokens`
            SGLang    | 400 | TOO_LONG            | Input length (5000 tokens) exceeds the maximum allowed length (4096 tokens).
            llama.cpp | 400 | TOO_LONG            | request (1314 tokens) exceeds the available context size (1024 tokens), try increasing it
            Ollama    | 400 | TOO_LONG            | the input length exceeds the context length
            Anthropic | 400 | REFUSED             | Output blocked by content filtering policy
            OpenAI    | 400 | cut off             | Could not finish the message because max_tokens or model output limit was reached. Please try again with higher max_tokens.
            Bedrock   | 403 | BAD_KEY             | Bearer Token has expired
            Bedrock   | 403 | BAD_KEY             | Authentication failed: Please make sure your API Key is valid.
            any       | 400 | BAD_CALL            | Cannot read: Bearer Token has expired
            Groq      | 498 | OUTAGE Overloaded   | Flex tier capacity exceeded.
            Anthropic | 529 | OUTAGE Overloaded   | Later.
            OpenAI    | 503 | OUTAGE Overloaded   | Later.
            llama.cpp | 500 | OUTAGE Overloaded   | Context size has been exceeded.
            SGLang    | 500 | OUTAGE Overloaded   | The request queue is full.
            Ollama    | 429 | QUOTA Overloaded    | server busy, please try again.
            any       | 500 | OUTAGE              | Something broke.
            any       | 400 | BAD_CALL            | Cannot read: the queue is full
            any       | 429 | QUOTA               | Slow down.
            Groq      | 429 | QUOTA ModelQuota    | Rate limit reached for model `m` in organization `o` service tier `on_demand` on tokens per day (TPD): Limit 100000
            OpenAI    | 429 | QUOTA ModelQuota    | Rate limit reached for gpt-5 in organization org-1 on requests per min (RPM): Limit 500
            Vertex    | 429 | QUOTA ModelQuota    | Quota exceeded for aiplatform.googleapis.com/generate_content_requests_per_minute_per_project_per_base_model
            any       | 500 | OUTAGE              | The reasoning parser is unavailable.
            any       | 400 | BAD_CALL            | The thinking budget 50000 is invalid. Choose a value between 1 and 24576.
            any       | 400 | FORBIDDEN UnexplainedDenial | This text violates our data policy.
            any       | 400 | BAD_CALL            | temperature must be at most 1
            any       | 400 | BAD_CALL            | Invalid max_tokens: it is out of range.
            """)
    void aWordingGivesItsKind(String provider, int status, String result, String message) {
        assertThat(describe(classify(status, JsonObject.of("message", message).encode())))
                .as(provider)
                .isEqualTo(result);
    }

    @ParameterizedTest(name = "{2}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            400 | REFUSED              | {'code':'cyber_policy','message':'No.'}
            400 | REFUSED              | {'code':'bio_policy','message':'No.'}
            403 | BAD_KEY              | {'Message':'Bearer Token has expired'}
            200 | OUTAGE Overloaded    | {'type':'overloaded_error'}
            400 | OUTAGE Overloaded    | {'type':'overloaded_error'}
            500 | OUTAGE Overloaded    | {'status':'UNAVAILABLE'}
            429 | NO_CREDIT ModelQuota | {'details':[{'violations':[{'quotaId':'GenerateRequestsPerDayPerProjectPerModel-FreeTier'}]}]}
            429 | NO_CREDIT ModelQuota | {'details':[{'violations':[{'quotaId':'RequestsPerDay','quotaDimensions':{'model':'m'}}]}]}
            429 | NO_CREDIT            | {'details':[{'violations':[{'quotaId':'RequestsPerDayPerModel'},{'quotaId':'RequestsPerDayPerProject'}]}]}
            429 | QUOTA ModelQuota     | {'details':[{'violations':[{'quotaId':'GenerateContentInputTokensPerModelPerMinute'}]}]}
            """)
    void aCodeGivesItsKind(int status, String result, String error) {
        assertThat(describe(classify(status, error.replace('\'', '"')))).isEqualTo(result);
    }

    @Test
    void bedrocksThrottlingIsAnOverloadAndKeepsItsRetryAfter() {
        MultiMap headers = MultiMap.caseInsensitiveMultiMap()
                .add("x-amzn-ErrorType", "ThrottlingException:http://internal.amazon.com/")
                .add("retry-after", "2");

        Outcome.Fault fault = (Outcome.Fault) classify(429, headers, "{\"message\":\"Too many tokens, please wait.\"}");

        assertThat(fault.kind()).isEqualTo(Kind.QUOTA);
        assertThat(fault.detail()).isInstanceOf(FaultDetail.Overloaded.class);
        assertThat(fault.retryAfter()).isEqualTo(Duration.ofSeconds(2));
    }

    private static Outcome classify(int status, String error) {
        return classify(status, MultiMap.caseInsensitiveMultiMap(), error);
    }

    private static Outcome classify(int status, MultiMap headers, String error) {
        return new ErrorClassifier(
                        new HttpEndpoint.Response(status, headers, error.getBytes(UTF_8)), ProtoJson.parse(error))
                .outcome();
    }

    private static String describe(Outcome outcome) {
        if (outcome instanceof Outcome.Fault fault) {
            FaultDetail detail = fault.detail();
            return fault.kind() + (detail == null ? "" : " " + detail.getClass().getSimpleName());
        }
        return ((Outcome.Reply) outcome).cutOff() ? "cut off" : "empty";
    }
}
