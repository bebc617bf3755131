package dev.venire.config.server;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;

/**
 * How much work a process takes on at once.
 *
 * @param maxBytes the estimated memory of that work
 */
public record AdmissionSettings(int maxGrades, long maxBytes) {
    public static AdmissionSettings read(Section section) {
        return new AdmissionSettings(
                section.get("max-grades").map(Setting::count).orElse(10_000),
                section.get("max-megabytes")
                        .map(setting -> (long) setting.count() << 20)
                        .orElse(Runtime.getRuntime().maxMemory() / 3));
    }
}
