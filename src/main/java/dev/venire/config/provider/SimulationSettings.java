package dev.venire.config.provider;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.net.URI;
import java.time.Duration;
import java.util.Map;

/**
 * The settings of the simulator, which stands in for a real provider.
 *
 * @param errorRate the probability that a judge gives the wrong verdict
 * @param blindSpot the fraction of questions that all the judges get wrong together
 * @param latency the mean time to answer
 * @param failureRate the fraction of calls that get HTTP 500
 * @param throttleRate the fraction of calls that get HTTP 429
 * @param capacity how many calls are served at once. Further calls get HTTP 429.
 */
public record SimulationSettings(
        int seed,
        double errorRate,
        double blindSpot,
        Duration latency,
        double failureRate,
        double throttleRate,
        int capacity) {

    /** The simulator's {@code system_fingerprint}. It marks votes as simulated even if the simulator runs elsewhere. */
    public static final String SYSTEM_FINGERPRINT = "venire-simulator";

    static SimulationSettings read(Section section) {
        return new SimulationSettings(
                section.get("seed")
                        .map(setting -> setting.integer(0, Integer.MAX_VALUE))
                        .orElse(0),
                section.get("error-rate").map(Setting::fraction).orElse(0.1),
                section.get("blind-spot").map(Setting::fraction).orElse(0.0),
                section.get("latency").map(Setting::duration).orElse(Duration.ZERO),
                section.get("failure-rate").map(Setting::fraction).orElse(0.0),
                section.get("throttle-rate").map(Setting::fraction).orElse(0.0),
                section.get("capacity").map(Setting::positiveInteger).orElse(Integer.MAX_VALUE));
    }

    /** Reads the same settings from command-line options, named without their dashes. */
    public static SimulationSettings fromOptions(Map<String, String> options) {
        return read(Section.ofOptions(options));
    }

    /** A placeholder base URL that holds every setting that can change a simulated reply, for use in cache keys. */
    URI identity() {
        return URI.create("simulated://judges/" + seed + "/" + errorRate + "/" + blindSpot);
    }
}
