import { Command } from 'commander';
import { ConfigError, flagOf, readConfig, SETTING_NAMES, SETTINGS, variableOf } from '../service/config.js';
import { tuneEngine } from './tune-engine.js';

export function serveCommand(): Command {
  const command = new Command('serve').description('start the HTTP service and the workbench page');
  for (const name of SETTING_NAMES) {
    const { placeholder, help, standard } = SETTINGS[name];
    const notes = placeholder && standard ? `${variableOf(name)}, default: ${standard}` : variableOf(name);
    command.option(placeholder ? `${flagOf(name)} <${placeholder}>` : flagOf(name), `${help} (${notes})`);
  }
  return command.action(async (flags) => {
    try {
      const config = readConfig(flags, process.env);
      const { serve } = await import('../service/server.js');
      await serve(config);
      tuneEngine();
    } catch (error) {
      if (error instanceof ConfigError) command.error(`error: ${error.message}`);
      throw error;
    }
  });
}
