cbuffer Camera : register(b0) { column_major float4x4 clip_from_model; };

struct Fragment {
    float4 position : SV_Position;
    float3 color : COLOR;
};

Fragment vertex(float3 position : POSITION, float3 color : COLOR) {
    Fragment fragment = { mul(clip_from_model, float4(position, 1)), color };
    return fragment;
}

float4 pixel(Fragment fragment) : SV_Target {
    return float4(fragment.color, 1);
}
