package dev.venire.app.cli.grade;

import dev.venire.testing.CommandTestBase;
import dev.venire.testing.Fixtures;
import org.junit.jupiter.api.BeforeEach;

/** Runs commands in a folder that has a configuration with one judge and a rubric with one criterion. */
abstract class RubricTestBase extends CommandTestBase {
    @BeforeEach
    void configure() {
        write(
                "venire.yaml",
                Fixtures.oneJudge(provider, "api: openai, max-concurrency: 2", "price: {input: 1, output: 1}"));
        write("rubric.csv", "id,requirement,weight\nright,Is right.,1\n");
    }
}
