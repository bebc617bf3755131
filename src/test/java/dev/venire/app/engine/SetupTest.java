package dev.venire.app.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.config.ConfigurationFile;
import dev.venire.testing.Fixtures;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SetupTest {
    @Test
    void theWarningsOfABundleInTheContractsFolderAreKeptWithItsName(@TempDir Path folder) {
        Fixtures.write(folder.resolve("sums.json"), """
                [{"task": "8 x 10?", "criteria": [{"name": "80", "weight": 100, "grader_type": "ExactMatch"}]}]""");
        Path configuration = Fixtures.write(folder.resolve("venire.conf"), "contracts: .");

        assertThat(Setup.of(ConfigurationFile.find(configuration, null, Map.of()), Map.of())
                        .warnings())
                .singleElement()
                .asString()
                .contains("sums.json", "WORD");
    }
}
