package dev.venire.grading.judge;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.v1.Failure.Kind;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Says which setting to change when a judge fails through a fault of the set-up. */
final class SetupAdvice {
    /** Words in a provider's message, each with the judge's setting that it points to. The first match is taken. */
    private static final List<Map.Entry<String, String>> SETTING_BY_WORD = List.of(
            Map.entry("extra-body", "extra-body"),
            Map.entry("temperature", "temperature"),
            Map.entry("budget_tokens", "reasoning-budget"),
            Map.entry("effort", "reasoning-effort"),
            Map.entry("max_tokens", "max-output-tokens"),
            Map.entry("max_completion_tokens", "max-output-tokens"),
            Map.entry("maxoutputtokens", "max-output-tokens"),
            Map.entry("schema", "structured-output"),
            Map.entry("image", "images"),
            Map.entry("pdf", "pdfs"));

    private SetupAdvice() {}

    /** Adds the advice to a failure's message, unless that already names the setting. */
    static String addTo(String message, Kind kind, JudgeSettings settings) {
        if (message.contains("structured-output")
                || message.contains("paraphrase-by")
                || message.contains("providers." + settings.provider().name() + ".")) {
            return message;
        }
        return message
                + (message.endsWith(".") ? " " : ". ")
                + advice(message.toLowerCase(Locale.ROOT), kind, settings);
    }

    private static String advice(String message, Kind kind, JudgeSettings settings) {
        String judge = "judges." + settings.name();
        String provider = "providers." + settings.provider().name();
        String keyVariable = settings.provider().apiKeyEnv();
        if (kind == Kind.BAD_KEY && settings.provider().apiKeyFile() != null) {
            return "Check the key in the file that " + provider + ".api-key-file names.";
        }
        return switch (kind) {
            case BAD_KEY ->
                keyVariable == null
                        ? "Set " + provider + ".api-key-env to the name of the variable that holds the key."
                        : "Check the key in " + keyVariable + ", which " + provider + ".api-key-env names.";
            case NO_CREDIT ->
                "Add credit or quota to the account of " + provider + ", or change " + judge + ".provider.";
            case UNKNOWN_MODEL ->
                "Check " + judge + ".model, which is " + settings.model() + ", and " + provider + ".base-url.";
            case FORBIDDEN ->
                "Allow " + settings.model() + " in the account of " + provider + ", or change " + judge + ".model.";
            case SPENDING_CAP -> "Raise that cap to go on.";
            case CANNOT_SEE ->
                "Set " + judge + ".images or " + judge + ".pdfs, or take forbid_blind_votes out of the contract.";
            case TOO_LONG ->
                "Shorten the task, its references or its examples, or give " + judge
                        + ".model a larger context or more tokens-per-minute.";
            default -> "Check " + rejectedSetting(message, judge, provider) + ".";
        };
    }

    private static String rejectedSetting(String message, String judge, String provider) {
        if (message.contains("use 'max_completion_tokens'")) {
            return provider + ".output-cap-field";
        }
        return SETTING_BY_WORD.stream()
                .filter(entry -> message.contains(entry.getKey()))
                .map(entry -> judge + "." + entry.getValue())
                .findFirst()
                .orElse("the settings under " + judge + ", and " + provider + ".api and " + provider + ".base-url");
    }
}
