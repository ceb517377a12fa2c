/** Starts a workflow's steps stage by stage, and submits failure hooks. */
@NullMarked
package org.gearsloth.engine.workflow;

import org.jspecify.annotations.NullMarked;
