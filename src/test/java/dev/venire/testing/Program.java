package dev.venire.testing;

import java.nio.file.Files;
import java.nio.file.Path;

/** A build of Venire that a test can launch: the jar through a launcher, or a native binary. */
public record Program(Path executable, boolean isNative) {
    private static final String SETTING = "VENIRE_TEST_PROGRAM";

    /**
     * The program that {@code VENIRE_TEST_PROGRAM} names, or else the checkout's launcher. The former is taken for a
     * native binary, unless {@code VENIRE_TEST_BUILD} is {@code jvm}.
     */
    public static Program underTest() {
        String setting = System.getenv().getOrDefault(SETTING, "");
        if (setting.isEmpty()) {
            return new Program(Path.of("venire").toAbsolutePath(), false);
        }
        Path binary = Path.of(setting);
        if (!binary.isAbsolute() || !Files.isRegularFile(binary)) {
            throw new IllegalStateException(SETTING + " must be the absolute path of a native binary, not " + setting);
        }
        return new Program(binary, !"jvm".equals(System.getenv("VENIRE_TEST_BUILD")));
    }

    /** These options for {@code JAVA_OPTS}, or none for a native binary, which would warn of them. */
    public String hotSpotOptions(String options) {
        return isNative ? "" : options;
    }
}
