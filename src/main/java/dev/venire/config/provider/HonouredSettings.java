package dev.venire.config.provider;

import dev.venire.config.provider.ProviderSettings.OutputCapField;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What is sent for a judge's settings, given what its API, platform and model are known not to honour, and a warning
 * for each setting that falls short. What is not known in advance is learned from the provider's errors.
 */
public final class HonouredSettings {
    /** Claude takes neither a temperature nor a reasoning budget from Opus 4.7 on. */
    private static final Pattern RECENT_CLAUDE = Pattern.compile("claude-(opus-4[.-][78]|[a-z]+-[5-9])(?![0-9a-z])");

    private final JudgeSettings judge;
    private final Api api;
    private final @Nullable Platform platform;
    private final Map<String, String> problems = new LinkedHashMap<>();
    private final Reasoning reasoning;
    private final @Nullable Double temperature;
    private final OutputCapField outputCapField;

    public HonouredSettings(JudgeSettings judge) {
        this.judge = judge;
        this.api = judge.provider().api();
        this.platform = judge.provider().hosting().platform();
        this.reasoning = judge.reasoning() instanceof Reasoning.Effort effort ? honour(effort) : honourBudget();
        this.temperature = honourTemperature();
        this.outputCapField = honourOutputCapField();
        checkPromptCache();
        checkPdfs();
    }

    /** One line for each setting that is not honoured, which starts with the setting's path. */
    public static List<String> warningsFor(Collection<JudgeSettings> judges) {
        return judges.stream()
                .flatMap(judge -> new HonouredSettings(judge).problems.entrySet().stream())
                .map(problem -> problem.getKey() + ": " + problem.getValue())
                .distinct()
                .toList();
    }

    public Reasoning reasoning() {
        return reasoning;
    }

    public @Nullable Double temperature() {
        return temperature;
    }

    public OutputCapField outputCapField() {
        return outputCapField;
    }

    /** Whether requests mark their prefixes for caching, at a provider that caches only those and charges for it. */
    public boolean marksPrefixes() {
        return judge.promptCache() && cachesOnlyMarkedPrefixes();
    }

    /** Whether there is a warning about this key of the judge. */
    public boolean warnsOf(String key) {
        return problems.containsKey(pathOf(key));
    }

    private Reasoning honour(Reasoning.Effort effort) {
        boolean lacking =
                switch (effort.level()) {
                    case "minimal" -> api == Api.ANTHROPIC || platform == Platform.GROQ;
                    case "xhigh", "max" -> api == Api.GEMINI || platform == Platform.GROQ;
                    default -> false;
                };
        if (!lacking) {
            return effort;
        }
        Reasoning.Effort nearest = effort.nearestCommonLevel();
        warn("reasoning-effort", host() + " has no level " + effort.level() + ", so " + nearest.level() + " is sent");
        return nearest;
    }

    private Reasoning honourBudget() {
        if (!(judge.reasoning() instanceof Reasoning.Budget)) {
            return judge.reasoning();
        } else if (api == Api.OPENAI && platform == null) {
            warn(
                    "reasoning-budget",
                    "is sent as vLLM takes it, and other servers may ignore it; set providers."
                            + judge.provider().name() + ".platform to say which this is");
        } else if (api == Api.OPENAI && platform != null && !platform.takesReasoningBudget()) {
            return withoutBudget(host());
        } else if (api == Api.ANTHROPIC && isRecentClaude()) {
            return withoutBudget(judge.model());
        }
        return judge.reasoning();
    }

    private Reasoning withoutBudget(String subject) {
        warn("reasoning-budget", "is not sent, because " + subject + " takes none; use reasoning-effort");
        return new Reasoning.Unset();
    }

    private @Nullable Double honourTemperature() {
        // A temperature of 1 is the default, which is all that these models have.
        if (judge.temperature() == null || api == Api.SIMULATED || Objects.equals(judge.temperature(), 1.0)) {
            return judge.temperature();
        } else if (isRecentClaude()) {
            warn("temperature", "is not sent, because " + judge.model() + " takes none");
            return null;
        } else if (platform == Platform.DEEPSEEK
                && !judge.reasoning().isOff()
                && !judge.extraBody().has("thinking")) {
            warn("temperature", "deepseek ignores it while the model thinks; set reasoning-effort to none");
        }
        return judge.temperature();
    }

    private OutputCapField honourOutputCapField() {
        OutputCapField field = judge.provider().outputCapField();
        boolean hasOneName = api == Api.ANTHROPIC || api == Api.GEMINI || platform == Platform.OLLAMA;
        if (field == OutputCapField.MAX_COMPLETION_TOKENS && hasOneName) {
            problems.put(
                    "providers." + judge.provider().name() + ".output-cap-field",
                    "is not used, because " + host() + " has no max_completion_tokens");
            return OutputCapField.MAX_TOKENS;
        }
        return field;
    }

    private void checkPromptCache() {
        if (!judge.promptCache() && !cachesOnlyMarkedPrefixes() && api != Api.SIMULATED) {
            warn("prompt-cache", "has no effect, because this provider decides by itself what to cache");
        }
    }

    /** They are still sent, so that a judge never votes blind when the user has said that it sees them. */
    private void checkPdfs() {
        if (judge.pdfs() && platform != null && !platform.takesPdfs()) {
            warn("pdfs", host() + " takes no PDFs, so a call that has one will fail");
        }
    }

    private boolean cachesOnlyMarkedPrefixes() {
        return api == Api.ANTHROPIC || (api == Api.OPENROUTER && judge.model().startsWith("anthropic/"));
    }

    private boolean isRecentClaude() {
        return RECENT_CLAUDE.matcher(judge.model()).find();
    }

    private String host() {
        return api == Api.OPENAI && platform != null ? platform.settingValue() : api.settingValue();
    }

    private void warn(String key, String problem) {
        problems.put(pathOf(key), problem);
    }

    private String pathOf(String key) {
        return "judges." + judge.name() + "." + key;
    }
}
