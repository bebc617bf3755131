package dev.venire.llm.dialect;

import dev.venire.config.provider.HonouredSettings;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.ProviderSettings.OutputCapField;
import dev.venire.config.provider.Reasoning;
import dev.venire.llm.call.RequestFeature;
import dev.venire.llm.call.RequestForm;
import java.util.Optional;

/** The values that a request of a given form carries for a judge's settings, whatever its API calls them. */
final class SentSettings {
    private final HonouredSettings honoured;
    private final boolean systemMessage;
    private final boolean marksPrefixes;

    SentSettings(JudgeSettings judge) {
        this.honoured = new HonouredSettings(judge);
        this.systemMessage = judge.systemMessage();
        this.marksPrefixes = honoured.marksPrefixes();
    }

    Optional<Double> temperature(RequestForm form) {
        return Optional.ofNullable(honoured.temperature()).filter(unused -> form.allows(RequestFeature.TEMPERATURE));
    }

    Reasoning reasoning(RequestForm form) {
        if (!form.allows(RequestFeature.REASONING)) {
            return new Reasoning.Unset();
        }
        return honoured.reasoning() instanceof Reasoning.Effort effort && !form.allows(RequestFeature.EFFORT_LEVEL)
                ? effort.nearestCommonLevel()
                : honoured.reasoning();
    }

    /** The name that Chat Completions is given for the limit on output tokens. */
    String outputCapField(RequestForm form) {
        boolean configuredOlder = honoured.outputCapField() == OutputCapField.MAX_TOKENS;
        return configuredOlder == form.allows(RequestFeature.OUTPUT_CAP_FIELD) ? "max_tokens" : "max_completion_tokens";
    }

    boolean hasSystemMessage(RequestForm form) {
        return systemMessage && form.allows(RequestFeature.SYSTEM_MESSAGE);
    }

    boolean marksPrefixes(RequestForm form) {
        return marksPrefixes && form.allows(RequestFeature.CACHE_MARKS);
    }
}
