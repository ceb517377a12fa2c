/** A task, its states, and the settings that apply to it. These are plain values, which use nothing else of the engine. */
@NullMarked
package org.gearsloth.engine.model;

import org.jspecify.annotations.NullMarked;
