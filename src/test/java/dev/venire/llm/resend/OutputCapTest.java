package dev.venire.llm.resend;

import static dev.venire.testing.FakeProvider.completion;
import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests calls whose output cap does not fit beside their prompt, in a context of 4,096 tokens. */
class OutputCapTest extends EngineTestBase {
    private static final int CONTEXT = 4_096;
    private static final String COUNTED =
            "This model's maximum context length is 4096 tokens. However, you requested {total} tokens ({prompt} in the messages, {cap} in the completion).";

    /** The columns are the server, the status, the calls that it takes to find a cap, and the message. */
    private static final String WORDINGS = """
            OpenAI        | 400 | 2 | This model's maximum context length is 4096 tokens. However, you requested {total} tokens ({prompt} in the messages, {cap} in the completion).
            OpenAI        | 429 | 2 | Request too large for m in organization o on tokens per min (TPM): Limit 4096, Requested {total}. The input or output tokens must be reduced.
            vLLM          | 400 | 2 | 'max_tokens' or 'max_completion_tokens' is too large: {cap}. This model's maximum context length is 4096 tokens and your request has {prompt} input tokens.
            vLLM          | 400 | 3 | This model's maximum context length is 4096 tokens. However, you requested {cap} output tokens and your prompt contains at least {over} input tokens, for a total of at least 4097 tokens.
            vLLM          | 400 | 3 | This model's maximum context length is 4096 tokens. However, you requested {cap} output tokens and your prompt contains 9000 characters (more than 0 characters, which is the upper bound for 0 input tokens).
            vLLM          | 400 | 3 | You passed {over} input tokens and requested {cap} output tokens. However, the model's context length is only 4096 tokens.
            SGLang        | 400 | 2 | Requested token count exceeds the model's maximum context length of 4096 tokens. You requested a total of {total} tokens: {prompt} tokens from the input messages and {cap} tokens for the completion.
            SGLang        | 400 | 2 | Requested token count exceeds the model's maximum context length. This model's maximum context length is 4096 tokens on this server. You requested a total of {total} tokens: {prompt} tokens from the input messages and {cap} tokens for the completion.
            Groq          | 413 | 2 | Request too large for model `m` in organization `o` service tier `on_demand` on tokens per minute (TPM): Limit 4096, Requested {total}, please reduce your message size and try again.
            Groq          | 400 | 3 | Please reduce the length of the messages or completion.
            OpenRouter    | 400 | 2 | This endpoint's maximum context length is 4096 tokens. However, you requested about {total} tokens ({prompt} of text input, {cap} in the output).
            Anthropic     | 400 | 2 | input length and `max_tokens` exceed context limit: {prompt} + {cap} > 4096
            Together      | 422 | 2 | Input validation error: `inputs` tokens + `max_new_tokens` must be <= 4096. Given: {prompt} `inputs` tokens and {cap} `max_new_tokens`
            Moonshot      | 400 | 2 | Invalid request: Your request exceeded model token limit: 4096 (requested: {total})
            """;

    @ParameterizedTest(name = "{0}: {3}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = WORDINGS)
    void aPromptThatFitsIsSentAgainWithACapThatFits(String server, int status, int calls, String wording) {
        startJuries();
        provider.answers(call -> answer(call, 3_500, status, wording));

        assertThat(grade("one", "fits").getScore()).as(server).isEqualTo(1);
        assertThat(provider.calls).hasValue(calls);
        assertThat(caps().get(calls - 1)).isGreaterThanOrEqualTo(512);
        assertThat(firstVote(grade("one", "fits")).getCached()).isTrue();

        provider.answers(call -> answer(call, 4_200, status, wording));
        Failure failure = grade("one", "too long").getFailure();

        assertThat(failure.getKind()).isEqualTo(Kind.TOO_LONG);
        assertThat(failure.getSubmissionMayBeCause()).isTrue();
        assertThat(provider.calls.get()).isLessThanOrEqualTo(calls == 2 ? 1 : 6);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "max_tokens=9000 cannot be greater than max_model_len=max_total_tokens=4096. Please request fewer output tokens.",
                "max_completion_tokens is too large: 9000.This model supports at most 4096 completion tokens.",
                "max_tokens: 9000 > 4096, which is the maximum allowed number of output tokens for m",
                "`max_tokens` must be less than or equal to `4096`",
                "Invalid max_tokens value, the valid range of max_tokens is [1, 4096]"
            })
    void aCapThatAloneIsTooLargeIsLoweredToo(String message) {
        provider.answers(call -> capOf(call) > CONTEXT ? error(400, message) : answer(call, 1_000, 400, COUNTED));
        start(Fixtures.oneJudge(provider, "api: openai", "max-output-tokens: 9000"));

        assertThat(grade("", "text").getScore()).isEqualTo(1);
        assertThat(caps()).containsExactly(9_000, 4_088, 3_088);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "prompt is too long: 5000 tokens > 4096 maximum",
                "This model's maximum context length is 4096 tokens. However, your prompt contains at least 4097 input tokens, which exceeds this limit even without any output tokens.",
                "Input length (5000 tokens) exceeds the maximum allowed length (4096 tokens)."
            })
    void aPromptThatAloneIsTooLongIsSentOnce(String message) {
        provider.answers(call -> error(400, message));
        startJuries();

        assertThat(grade("one", "text").getFailure().getKind()).isEqualTo(Kind.TOO_LONG);
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void theLargerCapOfARetryIsFittedToo() {
        provider.answers(call -> capOf(call) <= 2_048 ? completion("So", "length") : answer(call, 1_000, 400, COUNTED));
        startJuries();

        assertThat(grade("one", "text").getScore()).isEqualTo(1);
        assertThat(caps()).containsExactly(2_048, 8_192, 3_088);
    }

    @Test
    void aCapIsNeverLoweredIntoAnthropicsThinkingBudget() {
        provider.answers(call -> answer(call, 3_500, 400, COUNTED));
        start(Fixtures.oneJudge(provider, "api: anthropic", "reasoning-budget: 1024"));

        assertThat(grade("", "text").getFailure().getKind()).isEqualTo(Kind.TOO_LONG);
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void aCapInExtraBodyCannotBeLoweredAndIsTheSetupsFault() {
        provider.answers(call -> answer(call, 1_000, 400, COUNTED));
        start(Fixtures.oneJudge(provider, "api: openai", "extra-body: {max_tokens: 4000}"));

        Failure failure = grade("", "text").getFailure();

        assertThat(failure.getSetupIsCause()).isTrue();
        assertThat(failure.getMessage()).contains("judges.judge.extra-body");
    }

    private static FakeProvider.Answer answer(FakeProvider.Call call, int promptTokens, int status, String wording) {
        int cap = capOf(call);
        return promptTokens + cap < CONTEXT
                ? verdict("MET")
                : error(
                        status,
                        wording.replace("{total}", Integer.toString(promptTokens + cap))
                                .replace("{prompt}", Integer.toString(promptTokens))
                                .replace("{over}", Integer.toString(CONTEXT - cap + 1))
                                .replace("{cap}", Integer.toString(cap)));
    }

    private List<Integer> caps() {
        return provider.received().stream().map(OutputCapTest::capOf).toList();
    }

    private static int capOf(FakeProvider.Call call) {
        return call.body().getInteger("max_tokens");
    }
}
