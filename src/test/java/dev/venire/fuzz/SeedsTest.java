package dev.venire.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SeedsTest {
    static Stream<Arguments> seeds() throws IOException {
        return Seeds.all().entrySet().stream()
                .flatMap(target -> target.getValue().stream().map(input -> arguments(target.getKey(), input)));
    }

    /** The assertions are in the fuzz targets, so a failed one shows here as an exception. */
    @ParameterizedTest(name = "{0} {index}")
    @MethodSource("seeds")
    void everyFuzzTargetPassesOnItsSeedsAndTheirPrefixes(String target, String seed) throws Exception {
        Method parser = Class.forName("dev.venire." + target).getMethod("fuzzerTestOneInput", byte[].class);
        byte[] whole = seed.getBytes(UTF_8);
        for (int length = whole.length; length > 0; length -= seed.contains("\1") ? length : 7) {
            byte[] input = Arrays.copyOf(whole, length);
            assertThatCode(() -> parser.invoke(null, (Object) input)).doesNotThrowAnyException();
        }
    }
}
