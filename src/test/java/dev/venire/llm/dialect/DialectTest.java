package dev.venire.llm.dialect;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the requests that each dialect sends. */
class DialectTest extends EngineTestBase {
    private static final String ANTHROPIC_VOTE = """
            {"content":[{"type":"text","text":"VERDICT: MET"}],
             "usage":{"input_tokens":10,"cache_creation_input_tokens":100,"cache_read_input_tokens":1000,"output_tokens":1}}""";

    @ParameterizedTest(name = "{0} {1}: {2}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            openai     | temperature: 0                   | /temperature                                    | 0.0
            openai     | structured-output: false         | /response_format                                | ~~
            openai     | reasoning-effort: low            | /reasoning_effort                               | "low"
            openai     | reasoning-budget: 500            | /max_tokens                                     | 2548
            openai     | extra-body: {max_tokens: null}   | /max_tokens                                     | ~~
            openai     | extra-body: {kwargs: {a: false}} | /kwargs                                         | {"a":false}
            openai     | pdfs: true                       | /messages/1/content/1/file/file_data            | "data:application/pdf;base64,JVBERi0x"
            azure      | max-output-tokens: 99            | /max_completion_tokens                          | 99
            openrouter | extra-body: {provider: {only: [x]}} | /provider                                    | {"require_parameters":true,"only":["x"]}
            openrouter | reasoning-budget: 500            | /reasoning                                      | {"max_tokens":500}
            openrouter | images: false                    | /plugins/0                                      | {"id":"context-compression","enabled":false}
            anthropic  | images: false                    | /temperature                                    | ~~
            anthropic  | images: false                    | /output_config/format/schema/required           | ["reason","verdict"]
            anthropic  | images: false                    | /messages/0/content/0/cache_control             | {"type":"ephemeral"}
            anthropic  | prompt-cache: false              | /messages/0/content/0/cache_control             | ~~
            anthropic  | reasoning-budget: 1024           | /thinking                                       | {"type":"enabled","budget_tokens":1024}
            anthropic  | reasoning-effort: high           | /output_config/effort                           | "high"
            anthropic  | pdfs: true, prompt-cache: false  | /messages/0/content/1                           | {"type":"document","source":{"type":"base64","media_type":"application/pdf","data":"JVBERi0x"}}
            gemini     | temperature: 0.5                 | /generationConfig/temperature                   | 0.5
            gemini     | reasoning-effort: none           | /generationConfig/thinkingConfig                | {"thinkingBudget":0}
            gemini     | images: false                    | /generationConfig/responseJsonSchema/required   | ["reason","verdict"]
            gemini     | pdfs: true                       | /contents/0/parts/1                             | {"inlineData":{"mimeType":"application/pdf","data":"JVBERi0x"}}
            """)
    void aJudgesSettingsReachTheBody(String api, String settings, String pointer, String value) {
        provider.answers(call -> FakeProvider.error(400, "seen"));
        start(Fixtures.oneJudge(provider, "api: " + api, settings));
        GradeRequest.Builder request = Fixtures.request("", "a \"quoted\"\n\0 text").toBuilder();
        request.getContractBuilder().addReferencesBuilder().setName("a.pdf").setData(ByteString.copyFromUtf8("%PDF-1"));

        grade(request.build());

        JsonNode body = ProtoJson.parse(provider.received().get(0).rawBody());
        assertThat(body.at(pointer).toString()).isEqualTo(value);
        assertThat(body.toString())
                .containsSubsequence(
                        "You sit on a jury", "sky blue", "a \\\"quoted\\\"\\n\\u0000 text", "Explains scattering.");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            api: anthropic                    | /v1/messages                                                          | x-api-key
            api: gemini                       | /v1beta/models/the-model:generateContent                              | x-goog-api-key
            api: azure                        | /openai/v1/chat/completions                                           | api-key
            api: azure, api-version: 2024-10-21 | /openai/deployments/the-model/chat/completions?api-version=2024-10-21 | api-key
            """)
    void eachApiHasItsRouteAndItsHeaderForTheKey(String settings, String uri, String header) {
        provider.answers(call -> FakeProvider.error(400, "seen"));
        start(Fixtures.oneJudge(provider, settings + ", api-key-env: KEY", "").replace("/v1", "/"));

        grade("", "text");

        assertThat(provider.received().get(0).uri()).isEqualTo(uri);
        assertThat(provider.received().get(0).headers().get(header)).isEqualTo(KEY);
    }

    @Test
    void aLongPrefixIsWrittenToAnthropicsCacheOnceBeforeTheOtherCriteriaReadIt() {
        List<Integer> openAtArrival = new CopyOnWriteArrayList<>();
        provider.answers(call -> {
            openAtArrival.add(provider.openCalls.get());
            return FakeProvider.httpResponse(200, ANTHROPIC_VOTE).after(50);
        });
        start(Fixtures.oneJudge(provider, "api: anthropic", "price: {input: 10, output: 50, cached-input: 1}"));
        GradeRequest.Builder request = Fixtures.request("", "word ".repeat(2000)).toBuilder();
        request.getContractBuilder().addCriteriaBuilder().setId("b").setRequirement("Is short.");

        Grade grade = grade(request.build());

        assertThat(openAtArrival).containsExactly(1, 1);
        assertThat(ProtoJson.parse(provider.received().get(0).rawBody())
                        .at("/messages/0/content/1")
                        .has("cache_control"))
                .isTrue();
        assertThat(firstVote(grade).getUsage().getCostUsd()).isEqualTo((10 * 10 + 100 * 12.5 + 1000 + 50) / 1e6);
    }

    @Test
    void judgesWithDifferentParametersShareNoCachedVotes() {
        List<String> identities = Stream.of(
                        "",
                        "temperature: 0",
                        "reasoning-effort: low",
                        "extra-body: {seed: 1}",
                        "structured-output: false",
                        "max-output-tokens: 9")
                .map(settings -> configuration(Fixtures.oneJudge(provider, "api: openai", settings))
                        .judges()
                        .get("judge")
                        .identity())
                .toList();

        assertThat(identities).doesNotHaveDuplicates();
    }
}
