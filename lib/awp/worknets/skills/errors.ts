import { defineErrors } from '../../../core/errors.ts'

export const skillError = defineErrors({
  NO_SKILL: {
    cause: 'The worknet names no skill.',
    remedy: 'Pick a worknet that has one from query-worknets.',
    nextAction: 'pick_worknet',
  },
  UNSUPPORTED_SKILL_SOURCE: {
    cause: "The worknet's skill is not in a git repository behind an https URL.",
    remedy: 'Show skillsURI to the user, who can fetch the skill themselves if they trust it.',
    nextAction: 'info_only',
  },
  SKILL_SOURCE_NOT_LOCAL: {
    cause: "The sandbox contacts no other machine, and the worknet's skill is on one.",
    remedy:
      "Set the worknet's skills URI to a local repository, or map the URL to one with git's url.<base>.insteadOf.",
    nextAction: 'info_only',
  },
  GIT_NOT_INSTALLED: {
    cause: 'Skills are fetched with git, which was not found.',
    remedy: 'Ask the user to install git, then repeat the command.',
    nextAction: 'install_git',
  },
  SKILL_FETCH_FAILED: {
    cause: 'git could not fetch the repository in time: it is absent, private, moved or out of reach.',
    remedy: 'Read gitError, check the network, and repeat the command. Any earlier copy is untouched.',
    nextAction: 'plan_again',
  },
  SKILL_REFUSED: {
    cause: 'The repository is empty, too large for a skill, or holds a path that is unsafe to write.',
    remedy: "Tell the worknet's owner. Any earlier copy is untouched.",
    nextAction: 'info_only',
  },
  SKILL_FOLDER_TAKEN: {
    cause: "The skill's folder exists and this toolkit did not install it, so it was left untouched.",
    remedy: 'Use it as it is (git pull updates a clone), have the user move it, or name another place with --dir.',
    nextAction: 'fix_flags',
  },
  SKILL_DIR_UNWRITABLE: {
    cause: 'The skills folder could not be written.',
    remedy: 'Make it writable, or name another with --dir.',
    nextAction: 'fix_flags',
  },
})
