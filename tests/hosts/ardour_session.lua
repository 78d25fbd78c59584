-- Plays a loop through Auricle on a bus in Ardour, and keeps printing Normalisation and the ears.
-- Arguments: a folder for the project, the channel count, the loop's length, then NAME VALUE pairs.

local folder, channels, period = arg[1], tonumber(arg[2]), tonumber(arg[3])

AudioEngine:set_backend("None (Dummy)", "", "")
create_session(folder .. "/project", "project", 48000)

local bus = Session:new_audio_route(
	channels, 2, nil, 1, "ambisonics", ARDOUR.PresentationInfo.Flag.AudioBus,
	ARDOUR.PresentationInfo.max_order
):front()
bus:set_strict_io(false)

local function insert(processor)
	assert(not processor:isnil(), "a plugin was not found")
	assert(bus:add_processor_by_index(processor, -1, nil, true) == 0, "a plugin does not fit")
	return processor
end

local function memory(processor)
	return processor:to_insert():plugin(0):to_luaproc():shmem():to_float(0)
end

local player = insert(ARDOUR.LuaAPI.new_luaproc(Session, "Loop player"))
local auricle = insert(ARDOUR.LuaAPI.new_plugin(Session, "Auricle", ARDOUR.PluginType.VST3, ""))
local recorder = insert(ARDOUR.LuaAPI.new_luaproc(Session, "Loop recorder"))

local loop, at = memory(player):array(), 1
for line in io.lines(folder .. "/loop.txt") do
	loop[at], at = tonumber(line), at + 1
end

local plugin = auricle:to_insert():plugin(0)

local function index_of(name)
	for index = 0, plugin:parameter_count() - 1 do
		if plugin:parameter_label(plugin:nth_parameter(index, false)) == name then
			return index
		end
	end
	error("no parameter " .. name)
end

for pair = 4, #arg, 2 do
	assert(ARDOUR.LuaAPI.set_processor_param(auricle, index_of(arg[pair]), tonumber(arg[pair + 1])))
end

for _ = 1, 600 do
	ARDOUR.LuaAPI.usleep(200000)
	local normalisation = ARDOUR.LuaAPI.get_processor_param(auricle, index_of("Normalisation"), false)
	local ears = memory(recorder):get_table(2 * period)
	io.write("ears ", normalisation, " ", table.concat(ears, " "), "\n")
	io.flush()
end
