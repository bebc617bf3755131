/**
 * Builds the prompts that judges are sent. A prompt is a prefix that the criteria of a grade share
 * ({@code PromptContext}), followed by the question about one criterion ({@code CriterionPrompt}).
 */
@NullMarked
package dev.venire.grading.prompt;

import org.jspecify.annotations.NullMarked;
