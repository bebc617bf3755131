package dev.venire.llm.dialect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.llm.call.RequestForm;
import dev.venire.testing.EngineTestBase;
import java.net.URI;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests what a platform's base URL and the form of its keys change in requests. Nothing is sent. */
class PlatformsTest extends EngineTestBase {
    @ParameterizedTest(name = "{0} {1} {2}")
    @CsvSource(delimiter = '|', textBlock = """
            gemini    | https://aiplatform.googleapis.com/v1/projects/p/locations/l         | token   | authorization  | /v1/projects/p/locations/l/publishers/google/models/m@1:generateContent
            gemini    | https://gateway.test/projects/p/locations/l/publishers/google       | ya29.x  | authorization  | /projects/p/locations/l/publishers/google/models/m@1:generateContent
            gemini    | https://aiplatform.googleapis.com/v1/publishers/google              | AQ.x    | x-goog-api-key | /v1/publishers/google/models/m@1:generateContent
            gemini    | https://gateway.test/v1beta                                         | ya29.x  | authorization  | /v1beta/models/m%401:generateContent
            anthropic | https://gateway.test/v1/projects/p/locations/l                      | token   | authorization  | /v1/projects/p/locations/l/publishers/anthropic/models/m@1:rawPredict
            anthropic | https://g.test/projects/p/locations/l/publishers/anthropic/models   | token   | authorization  | /projects/p/locations/l/publishers/anthropic/models/m@1:rawPredict
            anthropic | https://bedrock-mantle.us-east-1.api.aws                            | token   | authorization  | /anthropic/v1/messages
            anthropic | https://bedrock-mantle.us-east-1.api.aws/anthropic/v1               | token   | authorization  | /anthropic/v1/messages
            anthropic | https://bedrock-runtime.us-east-1.amazonaws.com                     | token   | authorization  | /model/m%401/invoke
            anthropic | https://gateway.test/anthropic/v1                                   | ABSKx   | authorization  | /anthropic/v1/messages
            anthropic | https://gateway.test/anthropic                                      | eyJa.b.c | x-api-key     | /anthropic/messages
            anthropic | https://r.services.ai.azure.com/anthropic/v1                        | eyJa.b.c | authorization | /anthropic/v1/messages
            azure     | https://r.openai.azure.com                                          | eyJa.b.c | authorization | /openai/v1/chat/completions
            azure     | https://r.openai.azure.com                                          | 0123abc | api-key        | /openai/v1/chat/completions
            azure, auth: api-key | https://r.openai.azure.com                               | eyJa.b.c | api-key       | /openai/v1/chat/completions
            anthropic, auth: bearer | https://gateway.test                                  | token   | authorization  | /v1/messages
            """)
    void theRouteAndTheKeysHeaderFollowThePlatform(String api, String url, String key, String header, String path) {
        JudgeSettings judge = judgeOf(load(api + ", base-url: '" + url + "'", "model: m@1"));
        Dialect dialect = Dialect.of(judge);

        assertThat(dialect.path(URI.create(url).getRawPath())).isEqualTo(path);
        assertThat(dialect.headers(key).entrySet())
                .filteredOn(entry -> entry.getValue().contains(key))
                .containsExactly(Map.entry(header, header.equals("authorization") ? "Bearer " + key : key));
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            openai, platform: vllm      | model: m, reasoning-budget: 9        | /thinking_token_budget          | 9     |
            openai, platform: sglang    | model: m, reasoning-budget: 9        | /custom_params/thinking_budget  | 9     |
            openai, platform: llama-cpp | model: m, reasoning-budget: 9        | /thinking_budget_tokens         | 9     |
            openai, platform: llama-cpp | model: m, reasoning-effort: none     | /chat_template_kwargs/enable_thinking | false |
            openai, base-url: 'http://a:8000/v1'  | model: m, reasoning-budget: 9 | /thinking_token_budget       | 9     | judges.j.reasoning-budget: is sent as vLLM takes it
            openai, base-url: 'http://a:11434/v1' | model: m, reasoning-budget: 9 | /thinking_token_budget       | ~~    | judges.j.reasoning-budget: is not sent, because ollama
            openai                      | model: m, reasoning-budget: 9        | /thinking_token_budget          | ~~    | judges.j.reasoning-budget: is not sent, because openai
            openai, base-url: 'https://api.groq.com/openai/v1' | model: m, reasoning-budget: 9 | /thinking_token_budget | ~~ | judges.j.reasoning-budget: is not sent, because groq
            openai, base-url: 'https://api.deepseek.com'       | model: m, reasoning-budget: 9 | /thinking_token_budget | ~~ | judges.j.reasoning-budget: is not sent, because deepseek
            openai, platform: deepseek  | model: m, temperature: 0             | /temperature                    | 0.0   | judges.j.temperature: deepseek ignores it
            openai, platform: groq      | model: m, pdfs: true                 | /model                          | m     | judges.j.pdfs: groq takes no PDFs
            openai                      | model: m, prompt-cache: false        | /model                          | m     | judges.j.prompt-cache: has no effect
            openai, platform: ollama, output-cap-field: max-completion-tokens | model: m | /max_tokens           | 2048  | providers.p.output-cap-field: is not used
            anthropic, output-cap-field: max-completion-tokens                | model: m | /max_tokens           | 2048  | providers.p.output-cap-field: is not used
            anthropic  | model: claude-opus-5-5, reasoning-effort: minimal     | /output_config/effort           | low   | judges.j.reasoning-effort: anthropic has no level minimal
            anthropic  | model: claude-opus-5-5, temperature: 0                | /temperature                    | ~~    | judges.j.temperature: is not sent
            openrouter | model: anthropic/claude-sonnet-5.5, temperature: 0    | /temperature                    | ~~    | judges.j.temperature: is not sent
            anthropic  | model: claude-opus-4-7, reasoning-budget: 1024        | /thinking/type                  | ~~    | judges.j.reasoning-budget: is not sent
            anthropic  | model: claude-haiku-4-5, temperature: 0               | /temperature                    | 0.0   |
            anthropic  | model: claude-sonnet-5-5, reasoning-effort: none      | /thinking/type                  | between_tools |
            gemini     | model: m, reasoning-effort: max | /generationConfig/thinkingConfig/thinkingLevel        | high  | judges.j.reasoning-effort: gemini has no level max
            """)
    void aSettingIsSentRightlyOrWarnedOf(String api, String judge, String pointer, String value, String warning) {
        Configuration configuration = load(api, judge);

        assertThat(Dialect.of(judgeOf(configuration))
                        .parameters(RequestForm.AS_CONFIGURED, 2_048, null)
                        .at(pointer)
                        .asText())
                .isEqualTo(value);
        assertThat(Setup.withoutKeys(configuration).warnings())
                .hasSize(warning == null ? 0 : 1)
                .allMatch(line -> line.startsWith(warning));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gemini, platform: bedrock | providers.p.platform: bedrock needs api: openai or anthropic
            openai, platform: tgi     | providers.p.platform
            openai, auth: api-key     | providers.p.auth
            openai, api-version: v1   | providers.p.api-version
            """)
    void aSettingThatDoesNotFitTheApiIsAnError(String api, String message) {
        assertThatThrownBy(() -> load(api, "model: m")).hasMessageContaining(message);
    }

    @Test
    void onlyANewSettingThatChangesThePromptOrTheReasoningChangesTheIdentity() {
        assertThat(identity("openai, platform: vllm, auth: bearer", "")).isEqualTo(identity("openai", ""));
        assertThat(Stream.of(
                        identity("openai", ""),
                        identity("openai, platform: sglang", ""),
                        identity("openai", "system-message: false")))
                .doesNotHaveDuplicates();
    }

    private String identity(String api, String judge) {
        return judgeOf(load(api, "model: m, reasoning-budget: 9, " + judge)).identity();
    }

    private Configuration load(String api, String judge) {
        return configuration("providers: {p: {api: %s}}\njudges: {j: {provider: p, %s}}".formatted(api, judge));
    }

    private static JudgeSettings judgeOf(Configuration configuration) {
        return configuration.judges().get("j");
    }
}
