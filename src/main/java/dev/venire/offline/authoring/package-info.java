/** Help with writing rubrics: a model drafts criteria, and a jury reviews them against a meta-rubric. */
@NullMarked
package dev.venire.offline.authoring;

import org.jspecify.annotations.NullMarked;
