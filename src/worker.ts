import { serve } from "./parallel/serve.js";

serve([]);
