package dev.venire.llm.dialect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.client.Provider;
import dev.venire.llm.limit.Priority;
import dev.venire.llm.limit.SpendingCap;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedData;
import dev.venire.v1.Usage;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Tests how each dialect decodes responses, which are served over a real socket. They are recordings from real
 * providers, or synthetic where no recording exists.
 */
class RecordedResponsesTest extends EngineTestBase {
    /** The columns are the recording, the API, the outcome, and the tokens: input, cached input, output, reasoning. */
    private static final String RECORDINGS = """
            openai-success-reasoning                | openai     | reply 4                           | 13 0 74 64
            openai-truncated                        | openai     | cut off {"                        | 79 0 1 0
            openai-refusal                          | openai     | REFUSED                           | 79 0 12 0
            openai-429-request-too-large            | openai     | TOO_LONG                          | 0 0 0 0
            openrouter-reasoning-leading-whitespace | openrouter | reply 5 + 3 = 8                   | 45 0 38 12 $2.35E-4
            openrouter-truncated-cached             | openrouter | cut off Eventual consistency      | 2167 2161 99 0 $3.1413E-4
            openrouter-429-upstream                 | openrouter | QUOTA                             | 0 0 0 0
            openrouter-400-context                  | openrouter | TOO_LONG                          | 0 0 0 0
            openrouter-200-stream-error             | openrouter | BAD_CALL                          | 43 0 10 10
            anthropic-thinking                      | anthropic  | reply 2 + 2 = **4**               | 31 0 30 0
            anthropic-success-ratelimit-headers     | anthropic  | reply 2 + 2 = 4                   | 16 0 13 0
            anthropic-cache-usage                   | anthropic  | reply Python is a beginner        | 1532 1111 33 0
            anthropic-400-context                   | anthropic  | TOO_LONG                          | 0 0 0 0
            gemini-thinking                         | gemini     | reply 5 + 3 = 8                   | 9 0 40 33
            gemini-truncated-empty                  | gemini     | cut off                           | 15 0 2 2
            gemini-safety-block                     | gemini     | REFUSED                           | 14 0 0 0
            gemini-429-retry-info                   | gemini     | QUOTA after 48000 ms              | 0 0 0 0
            gemini-400-bad-key                      | gemini     | BAD_KEY                           | 0 0 0 0
            gemini-openai-compat-success            | openai     | reply The current time is Noon.   | 66 0 34 28
            vllm-style-reasoning-json               | openai     | reply { "city": "Paris", "cou     | 20 0 233 217
            ollama-reasoning-json                   | openai     | reply { "city": "Paris", "cou     | 136 0 15 0
            azure-success-filter-results            | azure      | reply The capital of France       | 14 0 9 0
            azure-429                               | azure      | QUOTA after 1000 ms               | 0 0 0 0
            """;

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = RECORDINGS)
    void aRecordingGivesTheRightTextUsageOrFailure(String name, String api, String result, String tokens)
            throws IOException {
        JsonObject recording =
                new JsonObject(Files.readString(SharedData.path("provider-responses/" + name + ".json")));
        FakeProvider.Answer answer = FakeProvider.httpResponse(
                recording.getInteger("status"),
                recording.getString(
                        "raw_body",
                        JsonText.MAPPER
                                .readTree(recording.encode())
                                .path("body")
                                .toString()));
        for (Map.Entry<String, Object> header : recording.getJsonObject("headers")) {
            answer = answer.header(header.getKey(), header.getValue().toString());
        }

        Outcome outcome = call(api, answer);

        Usage usage = outcome.usage();
        assertThat(describe(outcome)).startsWith(result);
        assertThat("%d %d %d %d"
                                .formatted(
                                        usage.getInputTokens(),
                                        usage.getCachedInputTokens(),
                                        usage.getOutputTokens(),
                                        usage.getReasoningTokens())
                        + (usage.getCostUsd() > 0 ? " $" + usage.getCostUsd() : ""))
                .isEqualTo(tokens);
    }

    @Test
    void everyRecordingIsInTheTable() throws IOException {
        try (Stream<Path> files = Files.list(SharedData.path("provider-responses"))) {
            assertThat(files.map(file -> file.getFileName().toString()).filter(name -> name.endsWith(".json")))
                    .containsExactlyInAnyOrderElementsOf(RECORDINGS
                            .lines()
                            .map(row -> row.substring(0, row.indexOf(' ')) + ".json")
                            .toList());
        }
    }

    @ParameterizedTest(name = "{0} {1} {3}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            openai     | 429 | {'error':{'type':'insufficient_quota','message':'Check your plan.'}}               | NO_CREDIT
            openai     | 404 | {'error':{'code':'model_not_found','message':'No.'}}                               | UNKNOWN_MODEL
            openai     | 400 | {'object':'error','message':'The input is longer than the model\\u0027s context length.'} | TOO_LONG
            openai     | 400 | {'error':{'type':'exceed_context_size_error','message':'Too much.'}}               | TOO_LONG
            openai     | 400 | [{'error':{'code':400,'message':'Unknown name seed'}}]                             | BAD_CALL
            openai     | 200 | {'choices':[{'finish_reason':'abort','message':{'content':'VERDICT: MET'}}]}       | OUTAGE
            openai     | 200 | {'error':null,'choices':[{'message':{'content':'fine'}}]}                          | reply fine
            openai     | 200 | {}                                                                                 | OUTAGE
            openai     | 302 | moved                                                                              | BAD_CALL
            openrouter | 402 | {'error':{'code':402,'message':'Add credits.'}}                                    | NO_CREDIT
            openrouter | 403 | {'error':{'code':403,'message':'Your input was flagged.'}}                         | REFUSED
            openrouter | 403 | {'error':{'code':403,'message':'Not in your region.'}}                             | FORBIDDEN
            openrouter | 404 | {'error':{'code':404,'message':'No endpoints found that support image input'}}     | BAD_CALL
            openrouter | 200 | {'error':{'code':429,'message':'Slow down.'}}                                      | QUOTA
            openrouter | 200 | {'choices':[{'error':{'code':502},'message':{'content':'VERDICT: MET'}}]}          | OUTAGE
            azure      | 400 | {'error':{'code':'content_filter','message':'Filtered.'}}                          | REFUSED
            azure      | 200 | {'choices':[{'finish_reason':'content_filter','message':{}}]}                      | REFUSED
            anthropic  | 529 | {'type':'error','error':{'type':'overloaded_error','message':'Overloaded'}}        | OUTAGE
            anthropic  | 400 | {'type':'error','error':{'message':'Your credit balance is too low.'}}             | NO_CREDIT
            anthropic  | 429 | {'error':{'details':{'error_code':'enforced_spend_limit_reached'}}}                | NO_CREDIT
            anthropic  | 200 | {'type':'error','error':{'type':'rate_limit_error','message':'Slow down.'}}        | QUOTA
            anthropic  | 200 | {'stop_reason':'refusal','content':[]}                                             | REFUSED
            anthropic  | 200 | {'stop_reason':'max_tokens','content':[{'type':'thinking','thinking':'MET'}]}      | cut off
            gemini     | 200 | {'promptFeedback':{'blockReason':'OTHER'}}                                         | REFUSED
            gemini     | 200 | {'error':{'code':503,'message':'Busy.'}}                                           | OUTAGE
            gemini     | 429 | {'error':{'details':[{'violations':[{'quotaId':'RequestsPerDayPerProject'}]}]}}    | NO_CREDIT
            """)
    void aSyntheticResponseIsClassified(String api, int status, String body, String result) {
        assertThat(describe(call(api, FakeProvider.httpResponse(status, body.replace('\'', '"')))))
                .isEqualTo(result);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            retry-after    | 1.5                           | QUOTA after 1500 ms
            retry-after-ms | 250                           | QUOTA after 250 ms
            retry-after    | Wed, 19 Aug 2026 14:00:07 GMT | QUOTA after 7000 ms
            retry-after    | soon                          | QUOTA
            retry-after    | -3                            | QUOTA
            """)
    void retryAfterIsReadInEveryForm(String header, String value, String result) {
        FakeProvider.Answer answer = FakeProvider.error(429, "wait")
                .header("date", "Wed, 19 Aug 2026 14:00:00 GMT")
                .header(header, value);

        assertThat(describe(call("openai", answer))).isEqualTo(result);
    }

    private Outcome call(String api, FakeProvider.Answer answer) {
        provider.answersInOrder(answer);
        Configuration configuration = configuration(Fixtures.oneJudge(provider, "api: " + api, ""));
        JudgeSettings judge = configuration.judges().get("judge");
        var shared = new Provider.SharedResources(
                FakeProvider.VERTX,
                null,
                new SpendingCap(configuration.spendingCap(), null, Clock.systemUTC()),
                meters);
        try (Provider real = new Provider(
                shared,
                judge.provider(),
                judge.provider().baseUrls(),
                Setup.withoutKeys(configuration).accessTo(judge.provider()))) {
            ModelCall call = new ModelCall(
                    new PromptPrefix("Judge.", List.of(), "text", false),
                    "Well?",
                    null,
                    100,
                    new Priority(false, 0),
                    false);
            return real.newClient(judge)
                    .call(call, new UsageAccumulator())
                    .await()
                    .atMost(TIMEOUT);
        }
    }

    private static String describe(Outcome outcome) {
        if (outcome instanceof Outcome.Fault fault) {
            return fault.kind()
                    + (fault.retryAfter().isZero()
                            ? ""
                            : " after " + fault.retryAfter().toMillis() + " ms");
        }
        Outcome.Reply reply = (Outcome.Reply) outcome;
        return ((reply.cutOff() ? "cut off " : "reply ") + reply.text().strip()).strip();
    }
}
