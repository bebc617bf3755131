package dev.venire.config.policy;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.v1.Calibration;
import dev.venire.v1.Criterion.Aggregation;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a policy tests the reliability of each judge's vote, by repeating and perturbing the prompt.
 *
 * @param samples how many times a judge is asked with the plain prompt, and again with each perturbation
 * @param paraphraser the judge that rewords criteria for the paraphrase perturbation
 * @param aggregation how a judge's samples are combined into its vote
 * @param calibration measured precision and recall, which are reported beside each verdict
 */
public record SamplingSettings(
        int samples,
        List<Perturbation> perturbations,
        @Nullable JudgeSettings paraphraser,
        Aggregation aggregation,
        @Nullable Calibration calibration) {
    public static final SamplingSettings NONE = new SamplingSettings(1, List.of(), null, Aggregation.MAJORITY, null);

    private static final int MAX_SAMPLES = 25;

    /** Changes to a prompt that should not change a verdict. */
    public enum Perturbation {
        FORMATTING,
        NAMES,
        OPTION_ORDER,
        PARAPHRASE
    }

    static SamplingSettings read(Section section, Map<String, JudgeSettings> judges, Path folder) {
        List<Perturbation> perturbations = section.get("perturbations").map(Setting::list).orElse(List.of()).stream()
                .map(each -> each.choice(Perturbation.class))
                .distinct()
                .toList();
        return new SamplingSettings(
                section.get("samples")
                        .map(setting -> setting.integer(1, MAX_SAMPLES))
                        .orElse(1),
                perturbations,
                perturbations.contains(Perturbation.PARAPHRASE)
                        ? section.require("paraphrase-by").lookUp("judge", judges)
                        : null,
                section.get("sample-aggregation")
                        .map(setting -> setting.choice(List.of(
                                Aggregation.MAJORITY, Aggregation.SUPERMAJORITY, Aggregation.ABSTAIN_ON_DISAGREEMENT)))
                        .orElse(Aggregation.MAJORITY),
                section.get("calibration")
                        .map(setting -> setting.protoFile(folder, Calibration.getDefaultInstance()))
                        .orElse(null));
    }

    public int callsPerVote() {
        return samples * (1 + perturbations.size());
    }

    /** These settings' part of {@code Policy.identity}. Result files store its hash, so its text must never change. */
    public String identity() {
        return Arrays.asList(
                        samples,
                        perturbations,
                        paraphraser == null ? null : paraphraser.identity(),
                        aggregation,
                        calibration)
                .toString();
    }
}
