package dev.venire.config.provider;

import static dev.venire.support.input.InvalidInputException.quote;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.util.Collection;

/** The caps on what may be spent on judges, in US dollars. A cap that is not set is infinite. */
public record SpendingSettings(double perRun, double perDay) {
    /** A cap needs every judge to have a price, except at OpenRouter, which reports each call's cost. */
    public static SpendingSettings read(Section section, Collection<JudgeSettings> judges) {
        SpendingSettings cap = new SpendingSettings(
                section.get("per-run").map(Setting::nonNegativeNumber).orElse(Double.POSITIVE_INFINITY),
                section.get("per-day").map(Setting::nonNegativeNumber).orElse(Double.POSITIVE_INFINITY));
        for (JudgeSettings judge : judges) {
            if (cap.isSet() && judge.price() == null && judge.provider().api() != Api.OPENROUTER) {
                throw section.invalid(
                        Double.isFinite(cap.perRun()) ? "per-run" : "per-day",
                        "cannot be enforced, because judge " + quote(judge.name()) + " has no price");
            }
        }
        return cap;
    }

    public boolean isSet() {
        return Double.isFinite(Math.min(perRun, perDay));
    }
}
