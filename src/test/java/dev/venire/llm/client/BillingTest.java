package dev.venire.llm.client;

import static dev.venire.testing.ProviderReplies.json;
import static dev.venire.testing.ProviderReplies.met;
import static dev.venire.testing.ProviderReplies.metWithUsage;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.Usage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests that {@code cost_usd} and the spending cap count all that providers bill. */
class BillingTest extends EngineTestBase {
    /** A token costs $1 as input, $10 as output, $0.10 when read from a cache and $1.25 when written to one. */
    private static final String PRICE = "price: {input: 1000000, output: 10000000, cached-input: 100000}";

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            own key                | 2.1   | 'cost':0.1,'is_byok':true,'cost_details':{'upstream_inference_cost':2}
            own key without a fee  | 2.0   | 'cost':0,'is_byok':true,'cost_details':{'upstream_inference_cost':2}
            own key without a flag | 2.1   | 'cost':0.1,'cost_details':{'upstream_inference_cost':2}
            own key without a bill | 120.0 | 'cost':0.1,'is_byok':true
            credits                | 2.0   | 'cost':2,'is_byok':false,'cost_details':{'upstream_inference_cost':2}
            credits without a flag | 2.0   | 'cost':2,'cost_details':{'upstream_inference_cost':2}
            a free model           | 0.0   | 'cost':0,'is_byok':false
            a gateway's zero       | 120.0 | 'cost':0
            a negative cost        | 120.0 | 'cost':-1
            not a number           | 120.0 | 'cost':NaN
            an absurd cost         | 120.0 | 'cost':1e300
            a word                 | 120.0 | 'cost':'free'
            a number in a string   | 0.5   | 'cost':'0.5'
            xAI's ticks            | 0.25  | 'cost_in_usd_ticks':2500000000
            reasoning in the total | 170.0 | 'total_tokens':107,'completion_tokens_details':{'reasoning_tokens':5}
            reasoning by itself    | 170.0 | 'completion_tokens_details':{'reasoning_tokens':5}
            reasoning included     | 120.0 | 'total_tokens':102,'reasoning_tokens':1
            DeepSeek's cache       | 75.0  | 'prompt_cache_hit_tokens':50,'prompt_cache_miss_tokens':50
            Moonshot's cache       | 75.0  | 'cached_tokens':50
            OpenAI's cache         | 85.0  | 'prompt_tokens_details':{'cached_tokens':50,'cache_write_tokens':40}
            Claude's cache within  | 85.0  | 'cache_read_input_tokens':50,'cache_creation_input_tokens':40
            Claude's cache beside  | 620.0 | 'cache_creation_input_tokens':400,'total_tokens':502
            """)
    void aChatCompletionCostsItsWholeBill(String name, String dollars, String fields) {
        provider.answers(call -> metWithUsage("{'prompt_tokens':100,'completion_tokens':2," + fields + "}"));
        start(Fixtures.oneJudge(provider, "api: openrouter", PRICE));

        assertThat(costOf(grade("", "text"))).as(name).isEqualTo(dollars);
    }

    @ParameterizedTest(name = "{0} {3}")
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            anthropic | 200 | 75.0    | {'content':[{'type':'text','text':'MET'}],'usage':{'input_tokens':10,'cache_creation_input_tokens':40,'cache_creation':{'ephemeral_1h_input_tokens':20}}}
            anthropic | 200 | 30.0    | {'stop_reason':'refusal','usage':{'input_tokens':10,'output_tokens':2}}
            anthropic | 200 | 60.0    | {'stop_reason':'max_tokens','content':[],'usage':{'input_tokens':10,'output_tokens':2}}
            anthropic | 200 | 20.0    | {'stop_reason':'schema_enforcement_failed','content':[{'type':'text','text':'MET'}],'usage':{'input_tokens':10}}
            anthropic | 200 | unknown | {'stop_reason':'refusal'}
            gemini    | 200 | 65.0    | {'candidates':[{'content':{'parts':[{'text':'MET'}]}}],'usageMetadata':{'promptTokenCount':10,'toolUsePromptTokenCount':5,'candidatesTokenCount':1,'thoughtsTokenCount':4}}
            gemini    | 200 | 10.0    | {'candidates':[{'finishReason':'ESCALATION'}],'usageMetadata':{'promptTokenCount':10}}
            gemini    | 200 | 10.0    | {'candidates':[{'finishReason':'MODEL_ARMOR'}],'usageMetadata':{'promptTokenCount':10}}
            openai    | 200 | unknown | {'choices':[{'message':{'content':'MET'}}]}
            openai    | 200 | 1.5     | {'choices':[{'message':{'refusal':'No.'}}],'usage':{'cost':1.5}}
            openai    | 500 | 3.0     | {'error':{'message':'Broke.'},'usage':{'cost':1.5}}
            openai    | 500 | 0.0     | {'error':{'message':'Broke.'}}
            openai    | 504 | unknown | {'error':{'message':'Gave up.'}}
            openai    | 400 | unknown | {'error':{'message':'Could not finish the message'}}
            openai    | 400 | 60.0    | {'error':{'message':'Could not finish the message'},'usage':{'prompt_tokens':10,'completion_tokens':2}}
            """)
    void everyAttemptAtAVoteIsCountedOrItsCostIsUnknown(String api, int status, String dollars, String body) {
        provider.answers(call -> json(status, body));
        start(Fixtures.oneJudge(provider, "max-attempts: 2, api: " + api, PRICE));

        assertThat(costOf(firstVote(grade("", "text")).getUsage())).isEqualTo(dollars);
    }

    @ParameterizedTest
    @CsvSource({"1, unknown", "0, 0.0"})
    void anAnswerThatBreaksOffHasAnUnknownCostUnlessTheModelIsFree(int price, String dollars) {
        provider.answersInOrder(FakeProvider.reset(), FakeProvider.verdict("MET"));
        start(Fixtures.oneJudge(provider, "api: openai", "price: {input: 0, output: " + price + "}"));

        assertThat(costOf(grade("", "text"))).isEqualTo(dollars);
    }

    @Test
    void theControlCallIsCounted() {
        provider.answers(call -> call.rawBody().contains("unwelcome") ? FakeProvider.error(400, "No.") : met(call));
        start(Fixtures.oneJudge(provider, "api: openai", PRICE));

        assertThat(costOf(grade("", "unwelcome"))).isEqualTo("200.0");
    }

    @Test
    void aBurstAtAJudgeWithoutAPriceStopsAtTheCap() {
        provider.answers(call -> metWithUsage(
                "{'prompt_tokens':9,'cost':0,'is_byok':true,'cost_details':{'upstream_inference_cost':0.25}}"));
        start(Fixtures.oneJudge(provider, "api: openrouter", "") + "spending-cap: {per-run: 1}");

        assertThat(gradeConcurrently("", 40)).filteredOn(Grade::hasScore).hasSize(4);
        assertThat(provider.calls).hasValue(4);
    }

    @Test
    void aCutOffReplyWithoutUsageIsChargedForItsWholeOutputCap() {
        provider.answersInOrder(FakeProvider.verdict("MET"), FakeProvider.error(400, "Could not finish the message"));
        start(Fixtures.oneJudge(provider, "api: openai", PRICE) + "spending-cap: {per-run: 20000}");
        grade("", "a short reply, from which the next is estimated");

        grade("", "uses 2,048 tokens");

        assertThat(grade("", "last").getFailure().getKind()).isEqualTo(Kind.SPENDING_CAP);
    }

    @Test
    void anAttemptThatTimesOutIsChargedItsEstimate() {
        provider.answers(call -> FakeProvider.stall());
        start(Fixtures.oneJudge(provider, "api: openai, timeout: 50ms, max-attempts: 1", PRICE)
                + "spending-cap: {per-run: 100}");

        assertThat(costOf(grade("", "first"))).isEqualTo("unknown");
        assertThat(grade("", "second").getFailure().getKind()).isEqualTo(Kind.SPENDING_CAP);
    }

    @Test
    void theDailyQuotaOfOneModelStopsThatModelAlone() {
        provider.answers(call -> call.uri().contains("/c1:")
                ? json(429, "{'error':{'details':[{'violations':[{'quotaId':'RequestsPerDayPerProjectPerModel'}]}]}}")
                : met(call));
        start(Fixtures.juries(provider, "").replace("api: openai", "api: gemini") + "  other: {jury: frontier}");

        for (String submission : new String[] {"a", "b", "c"}) {
            assertThat(grade("one", submission).getFailure().getKind()).isEqualTo(Kind.NO_CREDIT);
        }

        assertThat(provider.calls).as("the third grade finds it locked out").hasValue(2);
        assertThat(grade("other", "text").getScore()).isEqualTo(1);
    }

    @Test
    void theRateLimitOfOneModelPausesThatModelAlone() {
        provider.answers(call -> call.model().equals("c1")
                ? FakeProvider.error(429, "Rate limit reached for model `c1` in organization `o` on tokens per day")
                        .header("retry-after", "7200")
                : met(call));
        start(Fixtures.juries(provider, "") + "  other: {jury: frontier}");

        assertThat(grade("one", "a").getFailure().getKind()).isEqualTo(Kind.QUOTA);
        assertThat(grade("one", "b").getFailure().getKind()).isEqualTo(Kind.QUOTA);

        assertThat(provider.calls).as("the second grade finds it paused").hasValue(1);
        assertThat(grade("other", "text").getScore()).isEqualTo(1);
    }

    private static String costOf(Grade grade) {
        return costOf(grade.getUsage());
    }

    private static String costOf(Usage usage) {
        return usage.hasCostUsd() ? Double.toString(usage.getCostUsd()) : "unknown";
    }
}
