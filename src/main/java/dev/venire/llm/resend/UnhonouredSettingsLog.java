package dev.venire.llm.resend;

import dev.venire.config.provider.HonouredSettings;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Reasoning;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.RequestFeature;
import dev.venire.llm.call.RequestForm;
import java.util.EnumSet;
import java.util.Set;
import org.jboss.logging.Logger;

/**
 * Logs one line for each of a judge's settings that its provider turns out to reject or to ignore. The provider's own
 * message is left out, because it may quote what the provider was sent.
 */
public final class UnhonouredSettingsLog {
    private static final Logger LOG = Logger.getLogger(UnhonouredSettingsLog.class);

    /** A budget is a target at some providers, so only reasoning well beyond it shows that it was ignored. */
    private static final int OVERRUN_FACTOR = 2;

    private static final int OVERRUN_MARGIN_TOKENS = 64;

    private final JudgeSettings judge;
    private final String reasoningKey;
    private final Set<RequestFeature> reported = EnumSet.noneOf(RequestFeature.class);
    private int maxReasoningTokens = Integer.MAX_VALUE;

    public UnhonouredSettingsLog(JudgeSettings judge) {
        this.judge = judge;
        this.reasoningKey = judge.reasoning() instanceof Reasoning.Budget ? "reasoning-budget" : "reasoning-effort";
        if (new HonouredSettings(judge).warnsOf(reasoningKey)) {
            return;
        }
        if (judge.reasoning() instanceof Reasoning.Budget budget) {
            maxReasoningTokens = OVERRUN_FACTOR * budget.tokens() + OVERRUN_MARGIN_TOKENS;
        } else if (judge.reasoning().isOff()) {
            maxReasoningTokens = OVERRUN_MARGIN_TOKENS;
        }
    }

    /** Says what a form that has just proved to work does without. */
    void reportDropped(RequestForm form) {
        for (RequestFeature feature : form.dropped()) {
            if (!isSuperseded(feature, form) && reported.add(feature)) {
                LOG.warnf("Judge %s: its provider rejects %s.", judge.name(), describe(feature));
            }
        }
        if (!form.allows(RequestFeature.EFFORT_LEVEL) || !form.allows(RequestFeature.REASONING)) {
            maxReasoningTokens = Integer.MAX_VALUE;
        }
    }

    void checkReasoning(Outcome.Reply reply) {
        int tokens = reply.usage().getReasoningTokens();
        if (tokens > maxReasoningTokens && !reply.simulated()) {
            maxReasoningTokens = Integer.MAX_VALUE;
            LOG.warnf(
                    "Judge %s: its provider ignores %s, since the model reasoned for %d tokens.",
                    judge.name(), reasoningKey, tokens);
        }
    }

    /** Whether what took the feature's place was rejected as well, which makes one line for the two. */
    private static boolean isSuperseded(RequestFeature feature, RequestForm form) {
        return (feature == RequestFeature.JSON_SCHEMA && !form.allows(RequestFeature.JSON_MODE))
                || (feature == RequestFeature.EFFORT_LEVEL && !form.allows(RequestFeature.REASONING));
    }

    private String describe(RequestFeature feature) {
        return switch (feature) {
            case TEMPERATURE -> "its temperature, so none is sent";
            case OUTPUT_CAP_FIELD -> "its output-cap-field, so the other name is used";
            case JSON_SCHEMA -> "the schema of structured-output, so JSON is asked for without one";
            case JSON_MODE -> "structured-output, so only the prompt asks for JSON";
            case SYSTEM_MESSAGE -> "a system message, so the user's message starts with it (system-message: false)";
            case CACHE_MARKS -> "prompt-cache, so no prefix is marked for caching";
            case EFFORT_LEVEL -> "its reasoning-effort, so the nearer of low and high is sent";
            case REASONING -> "its " + reasoningKey + ", so none is sent";
        };
    }
}
